export interface BenchOptions {
  readonly json?: boolean;
  /** Another Renderite renderer, to draw the frame scenes beside ours in place of the JavaScript engines. */
  readonly renderer?: string;
  /** A folder for each subject's last frame. */
  readonly pictures?: string;
}

/** What one scene measured. */
export interface Report {
  /** What ran, and on which backend. */
  readonly description: string;
  /** The table's heading for each figure, unit included, in the order shown. */
  readonly labels: Record<string, string>;
  /** One entry for each thing measured. A figure that does not apply to it is left out. */
  readonly results: readonly Result[];
}

export interface Result {
  readonly subject: string;
  readonly figures: Record<string, number>;
}

export function formatReport(scene: string, { description, labels, results }: Report): string {
  const rows = [
    ['', ...results.map(({ subject }) => subject)],
    ...Object.entries(labels)
      .filter(([key]) => results.some(({ figures }) => key in figures))
      .map(([key, label]) => [label, ...results.map(({ figures }) => format(figures[key]))]),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const lines = rows.map((row) =>
    row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join('   '),
  );
  return `${scene}: ${description}\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

function format(figure: number | undefined): string {
  if (figure === undefined) return '-';
  return figure.toLocaleString('en', figure < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });
}
