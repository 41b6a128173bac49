// How long an editor waits for the language server. Each time starts at the key stroke before it.
import { setTimeout } from "node:timers/promises";
import { Client, positionAt } from "../scripts/support/lsp-client.js";
import { median, printTable } from "../scripts/support/report.js";
import { generate } from "./inputs.js";

const ROUNDS = 21;
const KEY_STROKE_MS = 80;
const HEADER = "# proto-file: bench.proto\n# proto-message: bench.Data\n";
const FILE = "typed.txtpb";

async function timed(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** Types in a message in the middle of a file. `closer` is what ends that message. */
async function timesFor(size, closer) {
  const [before, after] = [
    `${HEADER}${generate("config", size / 2)}node {\n  `,
    generate("config", size / 2),
  ];
  const position = positionAt(before, before.length);
  const client = await Client.start("bench");
  const opening = await timed(() => client.open(FILE, `${before}x\n${closer}${after}`));
  const range = { start: position, end: { ...position, character: position.character + 1 } };
  const times = { diagnostics: [], completion: [], documentSymbol: [], formatting: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const [what, list] of Object.entries(times)) {
      await setTimeout(KEY_STROKE_MS);
      let checked;
      const time = await timed(async () => {
        checked = client.change(FILE, { range, text: what === "formatting" ? "#" : "n" });
        const answer = await (what === "diagnostics"
          ? checked
          : client.ask(what, FILE, { position: range.end }));
        if (what === "completion" && answer.items[0].label !== "name")
          throw new Error("wrong completion");
      });
      list.push(time);
      await checked;
    }
  }
  await client.stop();
  const cells = Object.values(times).map(
    (list) => `${median(list).toFixed(0)} (${Math.max(...list).toFixed(0)})`,
  );
  return [opening.toFixed(0), ...cells];
}

/** Prints the median and the worst time of each answer. */
export async function server() {
  const rows = [];
  for (const [name, size] of [
    ["100 kB", 1e5],
    ["5 MB", 5e6],
  ]) {
    rows.push([name, ...(await timesFor(size, "}\n"))]);
    rows.push([`${name}, with a \`}\` missing`, ...(await timesFor(size, ""))]);
  }
  printTable(["ms (worst)", "opening", "diagnostics", "completion", "outline", "formatting"], rows);
}
