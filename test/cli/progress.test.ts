import { afterEach, expect, test, vi } from 'vitest';
import { SolveDisplay } from '../../src/cli/progress.js';
import { stderr } from '../../src/cli/streams.js';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

test('a quiet solve names its phase every few seconds, and a tree shows its nodes when the bound moves', () => {
  vi.useFakeTimers();
  const lines = [];
  vi.spyOn(stderr, 'write').mockImplementation((text) => lines.push(text.trim()));
  const display = new SolveDisplay();
  const activity = { phase: 'start', iteration: 0, objective: null, bound: null, gap: null, seconds: 0, nodes: 0 };
  vi.advanceTimersByTime(3000);
  display.hear(activity);
  vi.advanceTimersByTime(3000);
  for (const [nodes, bound] of [
    [0, 4],
    [2, 5],
    [4, 5],
    [6, 7],
  ])
    display.hear({ ...activity, phase: 'tree', iteration: 3, nodes, bound });
  display.close();
  vi.advanceTimersByTime(9000);
  expect(lines).toEqual([
    'reading the model  3 s',
    'finding a starting point  6 s',
    expect.stringMatching(/bound 5 .* nodes 2 /),
    expect.stringMatching(/bound 7 .* nodes 6 /),
  ]);
});
