// How often a guess is right. In a copy of each clone it takes the headers away, runs `init`, and
// compares the types that this declares with those that the headers named.
//   npm run check:guesses -- CLONE...
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { parse } from "lookingat/textproto";
import picomatch from "picomatch";
import { check, finish } from "../support/tally.js";

const COMMAND = resolve("dist/cli/lookingat.cjs");
const outputOf = (cwd, program, ...args) =>
  spawnSync(program, args, { cwd, encoding: "utf8", maxBuffer: 1 << 28 }).stdout;
const run = (cwd, ...args) => outputOf(cwd, process.execPath, COMMAND, ...args);

/** The files that have a header, each with its type if the clone has that. The headers are taken out. */
function takeHeaders(cwd) {
  const found = outputOf(cwd, "grep", "-rlIE", "--exclude-dir=.git", "^# *proto-file", ".");
  const texts = (found.match(/[^\n]+/g) ?? []).flatMap((path) => {
    const text = fs.readFileSync(join(cwd, path), "latin1");
    const [header] = /^(?:\s*#.*\n)*/.exec(text);
    const [, type] = /proto-message *: *([\w.]+)/.exec(header) ?? [];
    // A search of a folder would pass over some extensions.
    const file = `${path.slice(2)}.txtpb`;
    if (type) fs.renameSync(join(cwd, path), join(cwd, file));
    return type ? { file, text, type, lines: header.split("\n").length } : [];
  });
  const findings = JSON.parse(run(cwd, "check", ".", "--json"));
  return texts.map(({ file, text, type, lines }) => {
    fs.writeFileSync(join(cwd, file), text.replace(/^# *proto-.*\n/gm, ""), "latin1");
    const isElsewhere = findings.some(({ fileName, line }) => fileName === file && line < lines);
    return { file, type: isElsewhere ? undefined : type };
  });
}

for (const clone of process.argv.slice(2)) {
  const cwd = fs.mkdtempSync(join(tmpdir(), "lookingat-"));
  fs.cpSync(clone, cwd, { recursive: true, filter: (path) => basename(path) !== ".git" });
  const texts = takeHeaders(cwd);
  const warned = new Set(
    JSON.parse(run(cwd, "check", ".", "--json")).map(({ fileName }) => fileName),
  );
  fs.writeFileSync(join(cwd, "lookingat.txtpb"), "");
  run(cwd, "init");
  const { schema = [] } = parse(fs.readFileSync(join(cwd, "lookingat.txtpb")), {
    repeated: ["schema"],
  });
  fs.rmSync(cwd, { recursive: true });

  const rules = schema.map(({ files, type }) => ({
    type,
    matches: picomatch(files, { dot: true }),
  }));
  const counts = { here: 0, right: 0, wrong: 0, elsewhere: 0, typed: 0, warned: 0 };
  for (const { file, type } of texts) {
    const guess = rules.find(({ matches }) => matches(file))?.type;
    counts[type ? "here" : "elsewhere"]++;
    if (guess && type) counts[`.${guess}`.endsWith(`.${type}`) ? "right" : "wrong"]++;
    else if (guess) counts.typed++;
    if (guess && !type && warned.has(file)) counts.warned++;
  }
  const { here, right, wrong, elsewhere, typed } = counts;
  console.log(
    `${basename(clone)}: of ${here} files whose type is in the clone, ${right} get it and ${wrong} another;`,
  );
  console.log(
    `  of ${elsewhere} others, ${typed} get a type, ${counts.warned} of them with a warning`,
  );
  await check(basename(clone), () =>
    assert.ok(here > 0 && right >= 0.9 * here && wrong <= 0.01 * here),
  );
}
finish("guesses");
