const [WIDTH, HEIGHT] = [640, 270];
const [LEFT, RIGHT, TOP, BOTTOM] = [58, WIDTH - 14, 12, HEIGHT - 40];

/** About `count` round numbers that cover a range. */
function ticks(low, high, count, leastStep = 0) {
  const rough = Math.max((high - low) / count, leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(1, Math.ceil(high / step) - first) + 1 }, (_, k) => (first + k) * step);
}

/** Draws the best plan's cost and the bound over the iterations, with the gap between them shaded. */
export function drawBounds(svg, history) {
  svg.setAttribute('viewBox', `0 0 ${WIDTH} ${HEIGHT}`);
  const values = history.flatMap(({ objective, bound }) => [objective, bound]).filter((value) => value !== null);
  if (values.length === 0) {
    svg.innerHTML = `<text x="${WIDTH / 2}" y="${HEIGHT / 2}" text-anchor="middle">The bounds appear here.</text>`;
    return;
  }
  // The first iterations are far off, and would flatten the rest. They run out of the picture.
  const centre = history.at(-1).objective ?? values.at(-1);
  const reach = Math.max(1, 0.3 * Math.abs(centre));
  const [low, high] = [Math.max(Math.min(...values), centre - reach), Math.min(Math.max(...values), centre + reach)];
  const levels = ticks(low, high, 5, 1);
  const steps = ticks(0, Math.max(5, history.at(-1).iteration), 8, 1);
  const x = (iteration) => LEFT + ((RIGHT - LEFT) * iteration) / steps.at(-1);
  const y = (value) => BOTTOM - ((BOTTOM - TOP) * (value - levels[0])) / (levels.at(-1) - levels[0]);
  const points = (key, rows = history) =>
    rows.filter((row) => row[key] !== null).map((row) => [x(row.iteration), y(row[key])]);
  const series = (key) =>
    `<g class="${key}"><polyline points="${points(key).join(' ')}" />` +
    `${points(key)
      .map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="2.6" />`)
      .join('')}</g>`;
  const both = history.filter(({ gap }) => gap !== null);
  svg.innerHTML = [
    `<clipPath id="plot"><rect x="${LEFT}" y="${TOP - 4}" width="${WIDTH}" height="${BOTTOM - TOP + 8}" /></clipPath>`,
    ...levels.map((level) => `<line x1="${LEFT}" x2="${RIGHT}" y1="${y(level)}" y2="${y(level)}" />`),
    ...levels.map(
      (level) => `<text x="${LEFT - 8}" y="${y(level) + 4}" text-anchor="end">${level.toLocaleString('en')}</text>`,
    ),
    ...steps.map((step) => `<text x="${x(step)}" y="${BOTTOM + 18}" text-anchor="middle">${step}</text>`),
    `<text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 4}" text-anchor="middle">iteration</text>`,
    `<g clip-path="url(#plot)">`,
    `<polygon points="${[...points('objective', both), ...points('bound', both).reverse()].join(' ')}" />`,
    `${series('bound')}${series('objective')}</g>`,
  ].join('');
}
