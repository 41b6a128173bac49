import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import protobuf, { type Root, type Type } from "protobufjs";
import descriptor from "protobufjs/ext/descriptor.js";
import { printable, quote } from "../errors/printable.js";
import { didYouMean, someOf } from "../errors/suggest.js";
import { closestType } from "../message/mistakes.js";
import { camelCase, fullNameOf } from "../runtimes/protobufjs-names.js";
import { typesIn } from "../runtimes/protobufjs-plan.js";
import { readWhole } from "../source/whole-text.js";
import { attempt, Failure } from "./failure.js";
import { findFile, foldersAbove, type SchemaSource } from "./schema.js";

/** These define only options of code generators, which do not affect reading. */
const OPTIONS_ONLY = /^google\/protobuf\/(?:\w+_features|cpp_\w*options|json_options)\.proto$/;

const roots = new Map<string, Root>();

/** Loads a schema, once, and finds a message type in it. Without a name it must have only one. */
export function loadType(source: SchemaSource, name: string | undefined): Type {
  const key = JSON.stringify(source);
  const root =
    roots.get(key) ??
    (source.descriptorSet ? loadDescriptorSet(source.descriptorSet) : loadProtos(source));
  roots.set(key, root);

  const types = typesIn(root);
  const own = types.filter((type) => !type.fullName.startsWith(".google.protobuf."));
  const wanted = `.${name?.replace(/^\./, "")}`;
  const exact = types.find((type) => type.fullName === wanted);
  const matches = name === undefined ? own : types.filter((type) => type.fullName.endsWith(wanted));
  if (exact ?? matches.length === 1) return exact ?? matches[0];

  const some = (list: Type[]): string => someOf(list.map(fullNameOf));
  if (name === undefined) throw new Failure(`name the message type with --type: ${some(own)}`);
  if (matches.length > 1) {
    throw new Failure(`the type ${quote(name, 200)} could be any of ${some(matches)}`);
  }
  const hint =
    didYouMean(closestType(name, types.map(fullNameOf))) ?? `it has ${some(own) || "none"}`;
  throw new Failure(`the schema has no message type ${quote(name, 200)}; ${hint}`);
}

function loadDescriptorSet(file: string): Root {
  const bytes = attempt(`cannot read ${printable(file)}`, () => readFileSync(file));
  const doing = `cannot load the descriptor set ${printable(file)} (protoc writes one with --include_imports -o)`;
  return attempt(doing, () => {
    const set = descriptor.FileDescriptorSet.decode(
      bytes,
    ) as unknown as descriptor.IFileDescriptorSet;
    // protobufjs's ProtoJSON knows the fields of a Value only by their names in camel case.
    const struct = set.file.find(({ name }) => name === "google/protobuf/struct.proto");
    for (const field of struct?.messageType?.flatMap((type) => type.field ?? []) ?? []) {
      field.name = camelCase(field.name as string);
    }
    const root = protobuf.Root.fromDescriptor(set, { keepCase: true });
    root.resolveAll();
    return root;
  });
}

// protobufjs's own loader knows no import paths, and does not say which file wanted a missing one.
function loadProtos({ protos, importPaths }: SchemaSource): Root {
  const root = new protobuf.Root();
  const bundled = dirname(require.resolve("protobufjs/package.json"));
  // A copy of a well-known file gives way to the built-in one, which ProtoJSON depends on.
  const preferBuiltIn = (path: string): string => {
    const [name = ""] = /google\/protobuf\/\w+\.proto$/.exec(path) ?? [];
    return protobuf.common.get(name) ? name : path;
  };
  const queue = new Set(protos.map(preferBuiltIn));
  for (const file of queue) {
    const common = protobuf.common.get(file);
    if (common) root.addJSON(common.nested ?? {});
    if (common || OPTIONS_ONLY.test(file)) continue;
    const path = (file.startsWith("google/protobuf/") && findFile(file, [bundled])) || file;
    const { imports = [], weakImports = [] } = parseProto(path, root);
    for (const name of [...imports, ...weakImports]) {
      const isBuiltIn = protobuf.common.get(name) || OPTIONS_ONLY.test(name);
      const found = isBuiltIn
        ? name
        : findFile(name, [...importPaths, ...foldersAbove(path), ".", bundled]);
      if (found) queue.add(preferBuiltIn(found));
      else if (imports.includes(name)) {
        throw new Failure(
          `cannot find ${quote(name, 200)}, which ${printable(file)} imports; add its root with -I`,
        );
      }
    }
  }
  attempt("cannot load the schema", () => root.resolveAll());
  return root;
}

function parseProto(path: string, root: Root): protobuf.IParserResult {
  const bytes = attempt(`cannot read ${printable(path)}`, () => readFileSync(path));
  const text = readWhole(bytes, {})?.text.replace(/^\ufeff/, "") ?? "";
  // protobufjs notes this name on each type, and in its errors.
  Object.assign(protobuf.parse, { filename: path });
  return attempt(`cannot load ${printable(path)}`, () =>
    protobuf.parse(text, root, { keepCase: true }),
  );
}
