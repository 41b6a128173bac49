import { expect, test } from "vitest";
import { run } from "../../support/command.js";

const FLAGS = "--proto fixtures/kinds.proto --type Kinds --allow-unknown-fields";
const INPUTS = {
  text: (names) => names.map((name) => `children { ${name}: 1 }\n`).join(""),
  json: (names) => JSON.stringify({ children: names.map((name) => ({ [name]: 1 })) }, null, 1),
};
const distinct = (length) => Array.from({ length }, (_, i) => `old${i}`);

test.each([
  ["check", "text"],
  ["check", "json"],
  ["convert", "text"],
  ["convert", "json"],
])("%s of %s counts repeated warnings, and those past its limit", (command, from) => {
  const input = INPUTS[from]([...distinct(1500), "old0", "old0"]);
  const { status, err } = run(`${command} ${FLAGS} --from ${from}`, { input });
  expect([status, err.match(/: warning: unknown field/g).length]).toEqual([0, 1000]);
  expect(err).toContain('"old0" in demo.Kinds (3 times)');
  expect(err).toMatch(/ 500 more unknown fields or values were skipped\n$/);
});

test("check --json has a warning at each place, up to its limit", () => {
  const { out, err } = run(`check --json ${FLAGS}`, {
    input: INPUTS.text(Array(20_005).fill("old")),
  });
  expect([JSON.parse(out).length, err]).toEqual([20_000, expect.stringContaining(" 5 more ")]);
});
