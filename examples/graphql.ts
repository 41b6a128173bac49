// GraphQL, both operations and schemas, on a rule table. The tree is that of graphql-js with
// `noLocation`.
import {
  consumeBetween,
  consumeList,
  consumeOneOf,
  defineDialect,
  expecting,
  nested,
  Tokenizer,
  type TokenizerOf,
  tryConsumeOneOf,
  unescaper,
} from "lookingat";

/** A node of the tree. Its other fields depend on its kind. */
export interface Node {
  kind: string;
  [field: string]: unknown;
}

const OPERATIONS = ["query", "mutation", "subscription"] as const;
const EXTENSIBLE = ["type", "input", "enum", "interface", "union", "scalar", "schema"] as const;
// biome-ignore format: a list of words
const LOCATIONS = [
  "QUERY", "MUTATION", "SUBSCRIPTION", "FIELD", "FRAGMENT_DEFINITION", "FRAGMENT_SPREAD",
  "INLINE_FRAGMENT", "VARIABLE_DEFINITION", "SCHEMA", "SCALAR", "OBJECT", "FIELD_DEFINITION",
  "ARGUMENT_DEFINITION", "INTERFACE", "UNION", "ENUM", "ENUM_VALUE", "INPUT_OBJECT",
  "INPUT_FIELD_DEFINITION", "DIRECTIVE_DEFINITION",
] as const;
const OTHERS = ["directive", "extend", "fragment", "implements", "on", "repeatable"] as const;
// No word is reserved, so a type may be called "type".
const WORDS = [...OPERATIONS, ...EXTENSIBLE, ...LOCATIONS, ...OTHERS];

const dialect = defineDialect(
  [
    { kind: "SPACE", match: /[ \t\r\n,\ufeff]+/, skip: true },
    { kind: "COMMENT", match: /#[^\r\n\p{Cs}]*/u, comment: true },
    { kind: "NAME", label: "a name", match: /[A-Za-z_]\w*/, words: WORDS },
    {
      kind: "MARK",
      match: ["!", "$", "&", "(", ")", "...", ":", "=", "@", "[", "]", "{", "|", "}"],
    },
    { kind: "INT", label: "an integer", match: /-?(?:0|[1-9]\d*)(?![\w.])/ },
    {
      kind: "FLOAT",
      label: "a float",
      match: /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])/,
    },
    { kind: "INVALID_NUMBER", match: /-?\d[\w.]*/, error: "this is not a valid number" },
    {
      kind: "BLOCK_STRING",
      label: "a string",
      match: /"""(?:[^\\\p{Cs}]|\\"""|\\(?!"""))*?"""/u,
      string: blockString,
    },
    { kind: "UNCLOSED_STRING", match: '"""', error: "this string never ends" },
    {
      kind: "STRING",
      label: "a string",
      match: /"(?:[^"\\\r\n\p{Cs}]|\\[^\r\n])*"/u,
      string: unescaper({ simple: '"\\/bfnrt', hex: { u: 4 }, braces: true }),
    },
  ],
  { lineEnds: "any", strict: true },
);

type Parser = TokenizerOf<typeof dialect>;

/** The text of a block string, without its blank first and last lines and its common indentation. */
function blockString(text: string): string {
  let body = text.slice(3, -3);
  if (body.includes("\\")) body = body.replaceAll('\\"""', '"""');
  if (body.includes("\r")) body = body.replace(/\r\n?/g, "\n");
  // The lines that have text lie from `first` to `last`.
  let first = -1;
  let last = 0;
  let common = body.length;
  for (let start = 0, end = 0; end < body.length; start = end + 1) {
    end = body.indexOf("\n", start);
    if (end < 0) end = body.length;
    let at = start;
    while (at < end && (body[at] === " " || body[at] === "\t")) at++;
    if (at === end) continue;
    if (first < 0) first = start;
    last = end;
    if (start > 0) common = Math.min(common, at - start);
  }
  if (first < 0) return "";
  const kept = body.slice(first > 0 ? first + common : 0, last);
  if (!kept.includes("\n")) return kept;
  return kept
    .split("\n")
    .map((line, i) => (i > 0 ? line.slice(common) : line))
    .join("\n");
}

// GraphQL's lists have no separator, since a comma counts as white space.
const BRACES = { open: "{", close: "}", separator: null, nonEmpty: true } as const;
const OPTIONAL_BRACES = { ...BRACES, optional: true } as const;
const OPTIONAL_PARENTHESES = { ...OPTIONAL_BRACES, open: "(", close: ")" } as const;

/** Reads a GraphQL document. */
export function parseGraphql(text: string, fileName?: string): Node {
  const t: Parser = new Tokenizer(text, { dialect, fileName });
  const definitions = consumeList(t, () => expecting(t, "a definition", definition), {
    separator: null,
  });
  return { kind: "Document", definitions };
}

// definition = selection set | "extend", extension | [ description ], keyword, ...
function definition(t: Parser): Node {
  if (t.lookingAt("{")) return operation(t, undefined, "query");
  if (t.tryConsume("extend")) return extension(t);
  const description = optionalString(t);
  const keyword = tryConsumeOneOf(t, EXTENSIBLE);
  if (keyword) return typeSystem(t, keyword, "Definition", description);
  if (t.tryConsume("directive")) return directiveDefinition(t, description);
  if (t.tryConsume("fragment")) return fragmentDefinition(t, description);
  return operation(t, description, consumeOneOf(t, OPERATIONS));
}

function name(t: Parser): Node {
  return { kind: "Name", value: t.consumeKind("NAME").text };
}

// operation = ..., [ name ], [ "(", variable definition+, ")" ], directives, selection set
function operation(t: Parser, description: Node | undefined, operation: string): Node {
  return {
    kind: "OperationDefinition",
    operation,
    description,
    name: t.lookingAtKind("NAME") ? name(t) : undefined,
    variableDefinitions: consumeList(t, variableDefinition, OPTIONAL_PARENTHESES),
    directives: directives(t, argument),
    selectionSet: selectionSet(t),
  };
}

// variable definition = [ description ], "$", name, ":", type, [ "=", constant ], directives
function variableDefinition(t: Parser): Node {
  return {
    kind: "VariableDefinition",
    description: optionalString(t),
    variable: variable(t),
    type: typeAnnotation(t),
    defaultValue: t.tryConsume("=") ? constant(t) : undefined,
    directives: directives(t, constantArgument),
  };
}

function variable(t: Parser): Node {
  t.consume("$");
  return { kind: "Variable", name: name(t) };
}

// fragment definition = ..., name, "on", named type, directives, selection set
function fragmentDefinition(t: Parser, description: Node | undefined): Node {
  const fragmentName = name(t);
  if (fragmentName.value === "on") throw t.parseErrorPreviousToken("a fragment needs a name");
  t.consume("on");
  return {
    kind: "FragmentDefinition",
    description,
    name: fragmentName,
    typeCondition: namedType(t),
    directives: directives(t, argument),
    selectionSet: selectionSet(t),
  };
}

// selection set = "{", selection+, "}"
function selectionSet(t: Parser): Node {
  return { kind: "SelectionSet", selections: nested(t, () => consumeList(t, selection, BRACES)) };
}

// selection = "...", fragment | [ name, ":" ], name, [ arguments ], directives, [ selection set ]
function selection(t: Parser): Node {
  if (t.tryConsume("...")) return fragment(t);
  const first = name(t);
  const isAlias = t.tryConsume(":");
  return {
    kind: "Field",
    alias: isAlias ? first : undefined,
    name: isAlias ? name(t) : first,
    arguments: consumeList(t, argument, OPTIONAL_PARENTHESES),
    directives: directives(t, argument),
    selectionSet: t.lookingAt("{") ? selectionSet(t) : undefined,
  };
}

// fragment = name, directives | [ "on", named type ], directives, selection set
function fragment(t: Parser): Node {
  const hasCondition = t.tryConsume("on");
  if (!hasCondition && t.lookingAtKind("NAME")) {
    return { kind: "FragmentSpread", name: name(t), directives: directives(t, argument) };
  }
  return {
    kind: "InlineFragment",
    typeCondition: hasCondition ? namedType(t) : undefined,
    directives: directives(t, argument),
    selectionSet: selectionSet(t),
  };
}

// directives = { "@", name, [ "(", argument+, ")" ] }
function directives(t: Parser, item: typeof argument): Node[] {
  const list: Node[] = [];
  while (t.tryConsume("@")) {
    list.push({
      kind: "Directive",
      name: name(t),
      arguments: consumeList(t, item, OPTIONAL_PARENTHESES),
    });
  }
  return list;
}

function argument(t: Parser): Node {
  return namedValue(t, "Argument", value);
}

function constantArgument(t: Parser): Node {
  return namedValue(t, "Argument", constant);
}

// argument = object field = name, ":", value
function namedValue(t: Parser, kind: string, item: typeof value): Node {
  const key = name(t);
  t.consume(":");
  return { kind, name: key, value: item(t) };
}

// value = variable | literal
function value(t: Parser): Node {
  return expecting(t, "a value", () => (t.lookingAt("$") ? variable(t) : literal(t, value)));
}

function constant(t: Parser): Node {
  return expecting(t, "a constant value", () => literal(t, constant));
}

// literal = name | INT | FLOAT | string | "[", { value }, "]" | "{", { object field }, "}"
function literal(t: Parser, item: typeof value): Node {
  const word = t.tryConsumeKind("NAME")?.text;
  if (word === "null") return { kind: "NullValue" };
  if (word === "true" || word === "false") return { kind: "BooleanValue", value: word === "true" };
  if (word !== undefined) return { kind: "EnumValue", value: word };
  if (t.lookingAtKind("INT")) return { kind: "IntValue", value: t.consumeKind("INT").text };
  if (t.lookingAtKind("FLOAT")) return { kind: "FloatValue", value: t.consumeKind("FLOAT").text };
  if (t.lookingAt("[")) {
    const values = nested(t, () =>
      consumeList(t, item, { open: "[", close: "]", separator: null }),
    );
    return { kind: "ListValue", values };
  }
  if (t.lookingAt("{")) {
    const field = (): Node => namedValue(t, "ObjectField", item);
    const fields = nested(t, () => consumeList(t, field, { ...BRACES, nonEmpty: false }));
    return { kind: "ObjectValue", fields };
  }
  const block = t.lookingAtKind("BLOCK_STRING");
  return { kind: "StringValue", value: t.consumeString(), block };
}

function optionalString(t: Parser): Node | undefined {
  const block = t.lookingAtKind("BLOCK_STRING");
  if (!block && !t.lookingAtKind("STRING")) return undefined;
  return { kind: "StringValue", value: t.consumeString(), block };
}

function typeAnnotation(t: Parser): Node {
  t.consume(":");
  return type(t);
}

// type = ( "[", type, "]" | named type ), [ "!" ]
function type(t: Parser): Node {
  const inner = t.lookingAt("[") ? nested(t, listType) : namedType(t);
  return t.tryConsume("!") ? { kind: "NonNullType", type: inner } : inner;
}

function listType(t: Parser): Node {
  return { kind: "ListType", type: consumeBetween(t, "[", "]", type) };
}

function namedType(t: Parser): Node {
  return { kind: "NamedType", name: name(t) };
}

// An extension is written as a definition is, but has no description and must add something.
function extension(t: Parser): Node {
  const { description: _, ...node } = typeSystem(t, consumeOneOf(t, EXTENSIBLE), "Extension");
  if (Object.values(node).some((part) => Array.isArray(part) && part.length > 0)) return node;
  throw t.unexpected();
}

function typeSystem(
  t: Parser,
  keyword: (typeof EXTENSIBLE)[number],
  form: "Definition" | "Extension",
  description?: Node,
): Node {
  switch (keyword) {
    // name, [ "implements", [ "&" ], named type, { "&", named type } ], directives, [ fields ]
    case "type":
    case "interface":
      return {
        kind: `${keyword === "type" ? "Object" : "Interface"}Type${form}`,
        description,
        name: name(t),
        interfaces: consumeList(t, namedType, {
          open: "implements",
          separator: "&",
          leading: true,
          optional: true,
        }),
        directives: directives(t, constantArgument),
        fields: consumeList(t, fieldDefinition, OPTIONAL_BRACES),
      };
    // name, directives, [ "{", input value+, "}" ]
    case "input":
      return {
        kind: `InputObjectType${form}`,
        description,
        name: name(t),
        directives: directives(t, constantArgument),
        fields: consumeList(t, inputValue, OPTIONAL_BRACES),
      };
    // name, directives, [ "{", enum value+, "}" ]
    case "enum":
      return {
        kind: `EnumType${form}`,
        description,
        name: name(t),
        directives: directives(t, constantArgument),
        values: consumeList(t, enumValue, OPTIONAL_BRACES),
      };
    // name, directives, [ "=", [ "|" ], named type, { "|", named type } ]
    case "union":
      return {
        kind: `UnionType${form}`,
        description,
        name: name(t),
        directives: directives(t, constantArgument),
        types: consumeList(t, namedType, {
          open: "=",
          separator: "|",
          leading: true,
          optional: true,
        }),
      };
    // name, directives
    case "scalar":
      return {
        kind: `ScalarType${form}`,
        description,
        name: name(t),
        directives: directives(t, constantArgument),
      };
    // directives, "{", operation type+, "}"
    case "schema":
      return {
        kind: `Schema${form}`,
        description,
        directives: directives(t, constantArgument),
        operationTypes: consumeList(
          t,
          operationType,
          form === "Extension" ? OPTIONAL_BRACES : BRACES,
        ),
      };
  }
}

// operation type = ( "query" | "mutation" | "subscription" ), ":", named type
function operationType(t: Parser): Node {
  const operation = consumeOneOf(t, OPERATIONS);
  t.consume(":");
  return { kind: "OperationTypeDefinition", operation, type: namedType(t) };
}

// field definition = [ description ], name, [ "(", input value+, ")" ], ":", type, directives
function fieldDefinition(t: Parser): Node {
  return {
    kind: "FieldDefinition",
    description: optionalString(t),
    name: name(t),
    arguments: consumeList(t, inputValue, OPTIONAL_PARENTHESES),
    type: typeAnnotation(t),
    directives: directives(t, constantArgument),
  };
}

// input value = [ description ], name, ":", type, [ "=", constant ], directives
function inputValue(t: Parser): Node {
  return {
    kind: "InputValueDefinition",
    description: optionalString(t),
    name: name(t),
    type: typeAnnotation(t),
    defaultValue: t.tryConsume("=") ? constant(t) : undefined,
    directives: directives(t, constantArgument),
  };
}

// enum value = [ description ], name, directives
function enumValue(t: Parser): Node {
  const description = optionalString(t);
  const { text } = t;
  if (text === "true" || text === "false" || text === "null") {
    throw t.parseError(`an enum value cannot be called ${text}`);
  }
  return {
    kind: "EnumValueDefinition",
    description,
    name: name(t),
    directives: directives(t, constantArgument),
  };
}

// directive definition = ..., "@", name, [ "(", input value+, ")" ], [ "repeatable" ], locations
// locations            = "on", [ "|" ], location, { "|", location }
function directiveDefinition(t: Parser, description: Node | undefined): Node {
  t.consume("@");
  return {
    kind: "DirectiveDefinition",
    description,
    name: name(t),
    arguments: consumeList(t, inputValue, OPTIONAL_PARENTHESES),
    directives: [],
    repeatable: t.tryConsume("repeatable"),
    locations: consumeList(t, location, { open: "on", separator: "|", leading: true }),
  };
}

function location(t: Parser): Node {
  return { kind: "Name", value: expecting(t, "a location", () => consumeOneOf(t, LOCATIONS)) };
}
