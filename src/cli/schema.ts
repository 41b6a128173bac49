import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Type } from "protobufjs";
import { printable, quote } from "../errors/printable.js";
import { readHeader } from "../textproto/header.js";
import type { Call } from "./arguments.js";
import { Failure } from "./failure.js";
import { displayName } from "./input.js";
import { warn } from "./report.js";

/** Where a schema comes from. */
export interface SchemaSource {
  readonly protos: readonly string[];
  readonly descriptorSet: string | undefined;
  readonly importPaths: readonly string[];
}

/** Whether the flags name a schema. */
export function hasSchemaFlags({ flags }: Call): boolean {
  return flags.proto !== undefined || flags["descriptor-set"] !== undefined;
}

/** The message type of a file, from the flags or else from the header in its first bytes. */
export async function findType(
  file: string,
  head: Uint8Array | "",
  call: Call,
): Promise<Type | undefined> {
  const { flags, options } = call;
  const { proto = [], "proto-path": importPaths = [], "descriptor-set": descriptorSet } = flags;
  if (proto.length > 0 && descriptorSet !== undefined)
    throw new Failure("give --proto or --descriptor-set, not both");
  const header = flags["no-schema"] ? [] : readHeader(head, { encoding: options.encoding });
  const values = (key: string): string[] =>
    header.flatMap((line) =>
      line.key === key ? line.value.split(/\s+#/)[0].replace(/^"(.*)"$/, "$1") : [],
    );

  let protos = proto.map((name) => findFile(name, [".", ...importPaths]) ?? name);
  if (!hasSchemaFlags(call)) {
    const names =
      values("proto-file").length > 0 ? [...values("proto-file"), ...values("proto-import")] : [];
    const [own, ...above] = foldersAbove(file);
    const found = names.map(
      (name) => findFile(name, [own, ...importPaths, ...above, "."]) ?? builtIn(name),
    );
    const missing = names[found.indexOf(undefined)];
    const cannotFind = `${printable(displayName(file))}: cannot find ${quote(missing ?? "", 200)}, which its header names`;
    if (flags.type !== undefined && (missing !== undefined || names.length === 0)) {
      throw new Failure(
        missing
          ? `${cannotFind}; add -I`
          : "--type needs a schema: add --proto or --descriptor-set",
      );
    }
    if (missing !== undefined)
      warn(`${cannotFind}; reading it with no schema (see -I and --no-schema)`);
    if (missing !== undefined || names.length === 0) return undefined;
    protos = found as string[];
  }
  const { loadType } = await import("./protos.js");
  return loadType({ protos, descriptorSet, importPaths }, flags.type ?? values("proto-message")[0]);
}

/** The first of some folders' files with a name. */
export function findFile(name: string, folders: readonly string[]): string | undefined {
  return folders.map((folder) => resolve(folder, name)).find(isFile);
}

/** The folder of a file and each one above it. Paths in schemas start at some root among these. */
export function foldersAbove(file: string): string[] {
  const folders = [dirname(resolve(file))];
  for (let last = folders[0]; dirname(last) !== last; folders.push(last)) last = dirname(last);
  return folders;
}

function builtIn(name: string): string | undefined {
  return name.startsWith("google/protobuf/") ? name : undefined;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
