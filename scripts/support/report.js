/** The middle one of some numbers. */
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The mean that suits ratios. */
export const geometricMean = (values) => values.reduce((a, b) => a * b) ** (1 / values.length);

/** Prints a Markdown table. */
export function printTable(header, rows) {
  for (const row of [header, header.map(() => "---"), ...rows]) {
    console.log(`| ${row.join(" | ")} |`);
  }
  console.log();
}
