// What using the package costs besides time in a loop: start-up, bundle size and memory.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { descriptorSet } from "../scripts/support/protoc.js";
import { median, printTable } from "../scripts/support/report.js";
import { generate } from "./inputs.js";

const node = (...args) => execFileSync(process.execPath, args, { encoding: "utf8" });

/** `lookingat check` on a small file, beside an empty Node process. */
export function startUp() {
  const check = ["dist/cli/lookingat.cjs", "check", "fixtures/net.txtpb"];
  const commands = [
    ["-e", "0"],
    [...check, "--no-schema"],
    [...check, "--proto=fixtures/net.proto", "--type=Net"],
    check,
  ];
  const rounds = Array.from({ length: 41 }, () =>
    commands.map((args) => {
      const start = performance.now();
      node(...args);
      return performance.now() - start;
    }),
  );
  const times = commands.map((_, i) => median(rounds.map((round) => round[i])));
  const names = [
    "`node -e 0`",
    "`lookingat check --no-schema`",
    "`lookingat check --proto`",
    "`lookingat check`, with a guess",
  ];
  printTable(
    ["Start-up", "ms", "ratio"],
    times.map((time, i) => [names[i], time.toFixed(0), (time / times[0]).toFixed(2)]),
  );
}

/** A new process imports each of our modules, and its peer. */
export function imports() {
  const pairs = [
    ["lookingat", pathToFileURL("scripts/tools/node_modules/moo/moo.js").href, "moo"],
    ["lookingat/protobuf-es", "@bufbuild/protobuf/txtpb"],
  ];
  const rows = pairs.map(([ours, peer, peerName = peer]) => {
    const rounds = Array.from({ length: 41 }, () =>
      [ours, peer].map((name) => Number(node("bench/import.js", name))),
    );
    const [own, other] = [0, 1].map((i) => median(rounds.map((round) => round[i])));
    return [`\`${ours}\``, own.toFixed(1), peerName, other.toFixed(1), (own / other).toFixed(2)];
  });
  printTable(["Import", "ms", "beside", "ms", "ratio"], rows);
}

/** A new process imports a reader and reads 5 kB. The runtime and the schema are loaded already. */
export function firstRead() {
  const scratch = mkdtempSync(join(tmpdir(), "lookingat-"));
  const files = [join(scratch, "set.binpb"), join(scratch, "config.txtpb")];
  writeFileSync(files[0], descriptorSet("bench", ["bench.proto"]));
  writeFileSync(files[1], generate("config", 5000));
  const modules = ["@bufbuild/protobuf/txtpb", "lookingat/protobuf-es"];
  const rounds = Array.from({ length: 41 }, () =>
    modules.map((name) => Number(node("bench/first-read.js", name, ...files))),
  );
  const times = modules.map((_, i) => median(rounds.map((round) => round[i])));
  printTable(
    ["Import and first read", "ms", "ratio"],
    times.map((time, i) => [`\`${modules[i]}\``, time.toFixed(0), (time / times[0]).toFixed(2)]),
  );
  rmSync(scratch, { recursive: true });
}

/** The bytes of a bundle of some names, minified and gzipped, with `long` and without the runtime. */
export function bytesOf(names, from) {
  const stdin = { contents: `export { ${names} } from "${from}";`, resolveDir: "." };
  const options = { stdin, bundle: true, minify: true, format: "esm", write: false };
  const { outputFiles } = buildSync({ ...options, external: ["@bufbuild/*"] });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

/** The bundles of the commonest imports. */
export function bundleSize() {
  const uses = [
    ["Tokenizer", "lookingat"],
    ["Tokenizer, defineDialect", "lookingat"],
    ["parse", "lookingat/textproto"],
    ["fromText", "lookingat/protobuf-es"],
  ];
  const rows = uses.map(([names, from]) => [`\`${names}\``, bytesOf(names, from)]);
  printTable(["Bundle", "bytes"], rows);
}

/** The peak memory of a process that does one piece of work, once, on 20 MB. */
export function memory() {
  const scratch = mkdtempSync(join(tmpdir(), "lookingat-"));
  const file = join(scratch, "config.txtpb");
  writeFileSync(file, generate("config", 20e6));
  const names = [
    "nothing",
    "fromText, protobuf-es",
    "protobuf-es's own",
    "fromText, protobufjs",
    "protobufjs's own",
    "nextToken",
    "chevrotain",
    "rule table",
    "moo",
    "parse",
    "format",
  ];
  printTable(
    ["Peak memory on 20 MB", "MB"],
    names.map((name) => [name, node("bench/once.js", name, file).trim()]),
  );
  rmSync(scratch, { recursive: true });
}
