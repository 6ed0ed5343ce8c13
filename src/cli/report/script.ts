/** Draws each chart and grid from the data in the script element that follows its canvas. */
export const SCRIPT = `
Object.assign(Chart.defaults, { animation: false, maintainAspectRatio: false, locale: 'en-US', color: '#4a5568' });
Chart.defaults.font.family = 'system-ui, sans-serif';
Chart.defaults.plugins.legend.labels.boxHeight = 8;
Chart.defaults.plugins.legend.labels.boxWidth = 16;
const [small, large] = ['standard', 'compact'].map((notation) => new Intl.NumberFormat('en-US', { notation, maximumSignificantDigits: 4 }));
const short = (value) => Math.abs(value) >= 1e5 ? large.format(value) : Math.abs(value) >= 1e3 ? Math.round(value).toLocaleString('en-US') : small.format(value);
// Writes each bar's number at its end, or at the axis for one below zero, if all the numbers have room.
const numbers = {
  id: 'numbers',
  afterDatasetsDraw(chart) {
    const { ctx: pen, chartArea, data, options } = chart;
    const sideways = options.indexAxis === 'y';
    const bars = data.datasets.flatMap(({ data: values }, k) =>
      values.flatMap((value, at) => typeof value === 'number' && value !== 0 && chart.isDatasetVisible(k) ? { text: short(value), bar: chart.getDatasetMeta(k).data[at] } : []));
    pen.save();
    Object.assign(pen, { font: '12px system-ui, sans-serif', fillStyle: '#1a202c', textAlign: sideways ? 'left' : 'center', textBaseline: sideways ? 'middle' : 'bottom' });
    if (sideways || bars.every(({ text }) => pen.measureText(text).width + 3 < chartArea.width / data.labels.length))
      for (const { text, bar: { x, y, base } } of bars)
        pen.fillText(text, sideways ? Math.max(x, base) + 5 : x, sideways ? y : Math.min(y, base) - 2);
    pen.restore();
  },
};
const dataOf = (canvas) => JSON.parse(canvas.nextElementSibling.textContent);
for (const canvas of document.querySelectorAll('.chart canvas')) {
  const configuration = dataOf(canvas);
  const { y } = configuration.options.scales;
  // A logarithmic axis is of percentages, and has a label at each power of ten.
  if (y?.type === 'logarithmic')
    y.ticks = { callback: (value) => (/^1e/.test(value.toExponential(6).replace(/\\.0+/, '')) ? +value.toPrecision(1) + '%' : null) };
  const plain = configuration.data.datasets.every(({ type = configuration.type }) => type === 'bar');
  new Chart(canvas, { ...configuration, plugins: plain ? [numbers] : [] });
}

function drawGrid(canvas, { rows, columns, cells }) {
  const { clientWidth: width, clientHeight: height } = canvas.parentElement;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const pen = canvas.getContext('2d');
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { font: '11px system-ui, sans-serif', textBaseline: 'middle' });
  const widest = (labels) => Math.min(120, Math.max(...labels.map((label) => pen.measureText(label).width)));
  const left = Math.ceil(widest(rows)) + 8;
  const [across, down] = [(width - left) / columns.length, (height - 20) / rows.length];
  if (across <= 0) return;
  const largest = cells.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const seam = Math.min(across, down) >= 7 ? 1 : 0;
  const numbered = down >= 13 && cells.every((value) => pen.measureText(short(value)).width + 4 < across);
  cells.forEach((value, cell) => {
    if (value === null) return;
    const [row, column] = [Math.floor(cell / columns.length), cell % columns.length];
    const [x, y] = [Math.round(left + column * across), Math.round(row * down)];
    const strength = 0.12 + (0.88 * Math.abs(value)) / largest;
    pen.fillStyle = value === 0 ? '#f3f5f8' : 'rgba(' + (value > 0 ? '43,108,176,' : '221,107,32,') + strength + ')';
    pen.fillRect(x, y, Math.round(left + (column + 1) * across) - x - seam, Math.round((row + 1) * down) - y - seam);
    if (!numbered || value === 0) return;
    Object.assign(pen, { fillStyle: strength > 0.6 ? '#fff' : '#1a202c', textAlign: 'center' });
    pen.fillText(short(value), x + across / 2, y + down / 2);
  });
  Object.assign(pen, { fillStyle: '#4a5568', textAlign: 'right' });
  for (let row = 0; row < rows.length; row += Math.ceil(13 / down))
    pen.fillText(rows[row], left - 6, Math.max(6, (row + 0.5) * down), 120);
  pen.textAlign = 'center';
  const room = widest(columns) + 10;
  for (let column = 0; column < columns.length; column += Math.ceil(room / across)) {
    const x = left + (column + 0.5) * across;
    if (x + room / 2 - 5 <= width) pen.fillText(columns[column], Math.max(x, room / 2), height - 9, 120);
  }
  canvas.onmousemove = ({ offsetX, offsetY }) => {
    const [row, column] = [Math.floor(offsetY / down), Math.floor((offsetX - left) / across)];
    const value = column >= 0 && column < columns.length ? cells[row * columns.length + column] : null;
    canvas.title = typeof value === 'number' ? rows[row] + ', ' + columns[column] + ': ' + value : '';
  };
}
for (const canvas of document.querySelectorAll('.grid canvas')) {
  const data = dataOf(canvas);
  drawGrid(canvas, data);
  addEventListener('resize', () => drawGrid(canvas, data));
}`;
