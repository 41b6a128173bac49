import { create } from "@bufbuild/protobuf";
import {
  type EnumDescriptorProto,
  EnumDescriptorProtoSchema,
  type EnumValueDescriptorProto,
  EnumValueDescriptorProtoSchema,
} from "@bufbuild/protobuf/wkt";
import { endStatement, parseBlock, parseName } from "./common.js";
import { parseOption, parseOptionList, parseOptionStatement } from "./options.js";
import type { ProtoTokenizer } from "./proto-tokenizer.js";
import { parseReserved } from "./ranges.js";

/** Enum = "enum", Name, Block of ( OptionStatement | Reserved | EnumValue ) */
export function parseEnum(t: ProtoTokenizer): EnumDescriptorProto {
  const type = create(EnumDescriptorProtoSchema);
  const place = t.begin(type);
  t.consume("enum");
  t.read(type, "name", parseName);
  parseBlock(t, place, () => {
    if (t.lookingAt("option")) parseOptionStatement(t, type);
    else if (t.lookingAt("reserved")) parseReserved(t, type);
    else type.value.push(parseEnumValue(t));
  });
  return type;
}

/** EnumValue = Name, "=", [ "-" ], INTEGER, [ OptionList ], ";" */
function parseEnumValue(t: ProtoTokenizer): EnumValueDescriptorProto {
  const value = create(EnumValueDescriptorProtoSchema);
  const place = t.begin(value);
  t.read(value, "name", parseName);
  t.consume("=");
  t.read(value, "number", () => t.consumeInt32());
  parseOptionList(t, () => parseOption(t, value));
  endStatement(t, place);
  return value;
}
