/** Draws each chart and grid from the data in the script element that follows its canvas. */
export const SCRIPT = `
Object.assign(Chart.defaults, { animation: false, maintainAspectRatio: false, locale: 'en-US', color: '#4a5568' });
Chart.defaults.font.family = 'system-ui, sans-serif';
Chart.defaults.plugins.legend.labels.boxHeight = 8;
Chart.defaults.plugins.legend.labels.boxWidth = 16;
const dataOf = (canvas) => JSON.parse(canvas.nextElementSibling.textContent);
for (const canvas of document.querySelectorAll('.chart canvas')) {
  const configuration = dataOf(canvas);
  const { y } = configuration.options.scales;
  // A logarithmic axis is of percentages, and has a label at each power of ten.
  if (y?.type === 'logarithmic')
    y.ticks = { callback: (value) => (/^1e/.test(value.toExponential(6).replace(/\\.0+/, '')) ? +value.toPrecision(1) + '%' : null) };
  new Chart(canvas, configuration);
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
  cells.forEach((value, cell) => {
    if (value === null) return;
    const [row, column] = [Math.floor(cell / columns.length), cell % columns.length];
    const [x, y] = [Math.round(left + column * across), Math.round(row * down)];
    const strength = 0.12 + (0.88 * Math.abs(value)) / largest;
    pen.fillStyle = value === 0 ? '#f3f5f8' : 'rgba(' + (value > 0 ? '43,108,176,' : '221,107,32,') + strength + ')';
    pen.fillRect(x, y, Math.round(left + (column + 1) * across) - x - seam, Math.round((row + 1) * down) - y - seam);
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
