// protoc, the reference implementation, from its npm package.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const modules = fileURLToPath(new URL("../../node_modules", import.meta.url));
const cpu = process.arch === "arm64" ? "aarch_64" : "x86_64";
const system = { win32: "win64.exe", darwin: `osx-${cpu}` }[process.platform] ?? `linux-${cpu}`;

/** The program. */
export const PROTOC = join(modules, `protoc/bin/protoc-${system}`);

/** The folder of the well-known types. */
export const WELL_KNOWN = join(modules, "protoc/include");

/** Runs protoc and returns what `spawnSync` does. */
export function protoc(args, input) {
  const result = spawnSync(PROTOC, args, { input, maxBuffer: 1 << 28 });
  if (result.error && result.error.code !== "EPIPE") throw result.error;
  return result;
}

/** The files below a folder whose names match, relative to it. */
export function filesIn(folder, pattern) {
  const names = readdirSync(folder, { recursive: true });
  return names
    .filter((name) => pattern.test(name))
    .map((name) => name.replaceAll("\\", "/"))
    .sort();
}

/** The descriptor set of .proto files in a folder, with their imports. */
export function descriptorSet(folder, files) {
  const scratch = mkdtempSync(join(tmpdir(), "lookingat-"));
  try {
    const output = join(scratch, "set.binpb");
    const { status, stderr } = protoc([
      `-I${folder}`,
      `-I${WELL_KNOWN}`,
      "--include_imports",
      `-o${output}`,
      ...files,
    ]);
    if (status !== 0) throw new Error(`protoc failed: ${stderr}`);
    return readFileSync(output);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

/** protoc's encoding of a text, or `undefined` if it rejects the text. */
export function protocEncode({ folder, files }, type, text) {
  const { status, stdout } = protoc(
    [`-I${folder}`, `-I${WELL_KNOWN}`, `--encode=${type}`, ...files],
    text,
  );
  return status === 0 ? stdout : undefined;
}
