// The language that ends the tutorial, taken from the page itself.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { tokenize } from "lookingat";
import { expect, test } from "vitest";

const page = readFileSync("docs/tutorial.md", "utf8");
const [, source] = /## A whole language.*?```ts\n(.*?)\/\/ Trying it/s.exec(page);
// Inside the package, so that "lookingat" resolves to it.
mkdirSync("build/tutorial", { recursive: true });
writeFileSync("build/tutorial/language.ts", `${source}export { dialect };`);
const { parse, dialect } = await import(`${process.cwd()}/build/tutorial/language.ts`);

const PROGRAM = readFileSync("fixtures/tutorial.txt", "utf8");
const tokens = [...tokenize(PROGRAM, { dialect })];

test("nine in ten programs with one wrong token give exactly one error", () => {
  expect(parse(PROGRAM).errors).toEqual([]);
  const token = fc.noBias(fc.constantFrom(...tokens));
  const changes = fc.tuple(token, fc.noBias(fc.nat(2)), token);
  const counts = fc
    .sample(changes, { seed: Number(process.env.SEED ?? 1), numRuns: 1400 })
    .map(([{ start, end, text }, how, other]) => {
      const put = ["", `${text} ${text}`, other.text][how];
      return parse(`${PROGRAM.slice(0, start)} ${put} ${PROGRAM.slice(end)}`).errors.length;
    })
    .filter((count) => count > 0)
    .slice(0, 1000);
  expect(counts).toHaveLength(1000);
  expect(counts.filter((count) => count === 1).length).toBeGreaterThanOrEqual(900);
});

test("a mistake in each statement gives an error for each", () => {
  const lines = PROGRAM.split("\n");
  const broken = lines.map((line) => line.replace(/;$/, " 1 1;"));
  const expected = lines.flatMap((line, index) => (line.endsWith(";") ? [index + 1] : []));
  expect(parse(broken.join("\n")).errors.map(({ line }) => line)).toEqual(expected);
});
