// The statements at the top level of a file.
import { create } from "@bufbuild/protobuf";
import {
  Edition,
  type FileDescriptorProto,
  FileDescriptorProtoSchema,
  type MethodDescriptorProto,
  MethodDescriptorProtoSchema,
  MethodOptionsSchema,
  type ServiceDescriptorProto,
  ServiceDescriptorProtoSchema,
} from "@bufbuild/protobuf/wkt";
import { quote } from "../../../core/errors/printable.js";
import { consumeOneOf, tryConsumeOneOf } from "../../../core/parsing/choice.js";
import { tooDeep } from "../../../core/parsing/rule.js";
import { EDITION_UNSTABLE } from "../descriptors.js";
import { SchemaFile } from "../schema-file.js";
import { parseExtend, tryParseType } from "./message.js";
import { parseOptionStatement } from "./options.js";
import {
  endStatement,
  ProtoTokenizer,
  parseBlock,
  parseFullName,
  parseName,
  parseTypeName,
} from "./proto-tokenizer.js";

const SYNTAXES = { proto2: Edition.EDITION_PROTO2, proto3: Edition.EDITION_PROTO3 };
/**
 * The values of `Edition`, as numbers, since an older protobuf-es has no names for the later ones.
 */
const EDITIONS = { 2023: 1000, 2024: 1001, 2026: 1002, UNSTABLE: EDITION_UNSTABLE };

/** The most parts that a package's name may have, which is protoc's limit. */
const MOST_PACKAGE_PARTS = 101;

/**
 * Parses one file. Its type names stay as they are written, until it is linked.
 *
 *     File = [ Syntax ], { Statement | ";" }
 */
export function parseFile(text: string, fileName: string): SchemaFile {
  const t = new ProtoTokenizer(text, fileName);
  const file = create(FileDescriptorProtoSchema);
  const place = t.begin(file);
  if (t.text === "syntax" || t.text === "edition") parseSyntax(t, file);
  while (!t.atEnd()) {
    t.statementEnd = t.previousEnd;
    while (t.text === ";") t.nextToken();
    if (!t.atEnd()) parseStatement(t, file);
  }
  place.end = t.previousEnd;
  return new SchemaFile(file, fileName, text, t.places, t.customOptions);
}

/** Syntax = ( "syntax" | "edition" ), "=", STRING, ";" */
function parseSyntax(t: ProtoTokenizer, file: FileDescriptorProto): void {
  const place = t.begin(file, "syntax");
  const known: Record<string, Edition> =
    consumeOneOf(t, ["syntax", "edition"]) === "syntax" ? SYNTAXES : EDITIONS;
  t.consume("=");
  const name = t.consumeString();
  if (!Object.hasOwn(known, name)) {
    const reason = `expected one of ${Object.keys(known).join(", ")}, found ${quote(name)}`;
    throw t.parseErrorPreviousToken(reason, { code: "INVALID_VALUE" });
  }
  t.edition = known[name];
  if (t.edition >= Edition.EDITION_2024 && !file.optionDependency) {
    const reason = "this edition needs a newer version of @bufbuild/protobuf";
    throw t.parseErrorPreviousToken(reason, { code: "INVALID_VALUE" });
  }
  if (known === EDITIONS) {
    file.syntax = "editions";
    file.edition = t.edition;
  } else if (name === "proto3") file.syntax = name;
  endStatement(t, place);
}

/** Statement = Import | Package | OptionStatement | Service | Extend | Message | Enum */
function parseStatement(t: ProtoTokenizer, file: FileDescriptorProto): void {
  if (t.lookingAt("import")) parseImport(t, file);
  else if (t.lookingAt("package")) parsePackage(t, file);
  else if (t.lookingAt("option")) parseOptionStatement(t, file);
  else if (t.lookingAt("service")) file.service.push(parseService(t));
  else if (t.lookingAt("extend")) parseExtend(t, file, file.messageType);
  else if (!tryParseType(t, file.messageType, file.enumType)) {
    const isLate = t.text === "syntax" || t.text === "edition";
    throw t.unexpected(undefined, isLate ? { hint: "it must be the first statement" } : {});
  }
}

/** Import = "import", [ "public" | "weak" | "option" ], STRING, ";" */
function parseImport(t: ProtoTokenizer, file: FileDescriptorProto): void {
  const isOption = t.edition >= Edition.EDITION_2024 && t.peek().text === "option";
  const part = isOption ? "optionDependency" : "dependency";
  const index = file[part].length;
  const place = t.begin(file, part, index);
  t.consume("import");
  const { start, end } = t;
  const kind = tryConsumeOneOf(t, ["public", t.edition < Edition.EDITION_2024 ? "weak" : "option"]);
  if (kind === "public" || kind === "weak") {
    const marked = `${kind}Dependency` as const;
    t.note(file, marked, { start, end }, file[marked].length);
    file[marked].push(index);
  }
  file[part].push(t.consumeText());
  endStatement(t, place);
}

/** Package = "package", FullName, ";" */
function parsePackage(t: ProtoTokenizer, file: FileDescriptorProto): void {
  if (file.package) throw t.notAllowed(`the file is already in the package ${quote(file.package)}`);
  const place = t.begin(file, "package");
  t.consume("package");
  file.package = parseFullName(t);
  endStatement(t, place);
  if (file.package.split(".").length > MOST_PACKAGE_PARTS) {
    throw tooDeep(t, MOST_PACKAGE_PARTS, place);
  }
}

/** Service = "service", Name, Block of ( OptionStatement | Method ) */
function parseService(t: ProtoTokenizer): ServiceDescriptorProto {
  const service = create(ServiceDescriptorProtoSchema);
  const place = t.begin(service);
  t.consume("service");
  t.read(service, "name", parseName);
  parseBlock(t, place, () => {
    if (t.lookingAt("option")) parseOptionStatement(t, service);
    else service.method.push(parseMethod(t));
  });
  return service;
}

/** Method = "rpc", Name, Payload, "returns", Payload, ( Block of OptionStatement | ";" ) */
function parseMethod(t: ProtoTokenizer): MethodDescriptorProto {
  const method = create(MethodDescriptorProtoSchema);
  const place = t.begin(method);
  t.consume("rpc");
  t.read(method, "name", parseName);
  parsePayload(t, method, "clientStreaming", "inputType");
  t.consume("returns");
  parsePayload(t, method, "serverStreaming", "outputType");
  if (t.lookingAt("{")) {
    method.options = create(MethodOptionsSchema);
    parseBlock(t, place, () => parseOptionStatement(t, method));
  } else endStatement(t, place);
  return method;
}

/** Payload = "(", [ "stream" ], TypeName, ")" */
function parsePayload(
  t: ProtoTokenizer,
  method: MethodDescriptorProto,
  streaming: "clientStreaming" | "serverStreaming",
  type: "inputType" | "outputType",
): void {
  t.consume("(");
  if (t.lookingAt("stream")) t.read(method, streaming, () => t.tryConsume("stream"));
  t.read(method, type, parseTypeName);
  t.consume(")");
}
