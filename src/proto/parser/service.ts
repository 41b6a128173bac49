import { create } from "@bufbuild/protobuf";
import {
  type MethodDescriptorProto,
  MethodDescriptorProtoSchema,
  MethodOptionsSchema,
  type ServiceDescriptorProto,
  ServiceDescriptorProtoSchema,
} from "@bufbuild/protobuf/wkt";
import { endStatement, parseBlock, parseName, parseTypeName } from "./common.js";
import { parseOptionStatement } from "./options.js";
import type { ProtoTokenizer } from "./proto-tokenizer.js";

/** Service = "service", Name, Block of ( OptionStatement | Method ) */
export function parseService(t: ProtoTokenizer): ServiceDescriptorProto {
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
