import { expect, test } from 'vitest';
import { familiesOf, layOut } from '../../src/cli/report/families.js';

const cities = [...'abcdefghi'].map((letter) => `flow_${letter}_1`).join(' ');

test.each([
  ['on[a,1] on[a,2] start[a,1] start[b,1] spare', 'on:a,1 start:a,1 spare:'],
  ['x(coal_1) x(gas_1) y_(1,_2) y_(1,_3) z(0,a)#7 z(0,b)#8', 'x:coal,1 y:1,2 z:0,a'],
  ['on_0_1 on_0_2 up0_1 up1_1 X0.1 X0.2', 'on:0,1 up:0,1 X:0,1'],
  ['max_in_1 max_in_2 max_out_1 max_out_2', 'max_in:1 max_out:1'],
  ['buy_wheat buy_corn corn_feed wheat', 'buy:wheat corn_feed: wheat:'],
  ['FP1Truck2 FP2Truck2 7 8', 'FP*Truck:1,2 *:7'],
  [cities, 'flow:a,1'],
])('the names %s fall into the families, with first keys, %s', (names, expected) => {
  expect(
    familiesOf(names.split(' '))
      .map(({ title, keys }) => `${title}:${keys[0]}`)
      .join(' '),
  ).toBe(expected);
});

test('a family is laid out by its first and last index, in the order of numbers', () => {
  const [family] = familiesOf(['s[a,x,10]', 's[a,y,10]', 's[a,x,9]', 's[b,x,9]']);
  expect(layOut(family, [1, 2, 4, 8], 'summed')).toMatchObject({
    rows: ['a', 'b'],
    columns: ['9', '10'],
    cells: [4, 3, 8, null],
  });
  expect(layOut(family, [1, 2, 4, 8], 'averaged').cells).toEqual([4, 1.5, 8, null]);
});

test('a year of hours is drawn as the means of days', () => {
  const hours = Array.from({ length: 8760 }, (_, hour) => hour);
  const { columns, cells } = layOut(familiesOf(hours.map((hour) => `load_${hour}`))[0], hours, 'summed');
  expect([columns.length, columns[1]]).toEqual([365, '24–47']);
  expect(cells[1]).toBeCloseTo(35.5);
});
