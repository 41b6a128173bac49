// Tables from the text of a token of XPath 2.0 or XQuery to its kind, as Saxon-B names it.

/** Symbols. `*` and `<` are listed as operators; as operands they are STAR and TAG. */
export const SYMBOLS = {
  "/": "SLASH",
  "//": "SLSL",
  "@": "AT",
  $: "DOLLAR",
  ",": "COMMA",
  ".": "DOT",
  "..": "DOTDOT",
  "?": "QMARK",
  "(": "LPAR",
  ")": "RPAR",
  "[": "LSQB",
  "]": "RSQB",
  "{": "LCURLY",
  "}": "RCURLY",
  "+": "PLUS",
  "-": "MINUS",
  "*": "MULT",
  "*:": "SUFFIX",
  "|": "UNION",
  "=": "EQUALS",
  "!=": "NE",
  "<": "LT",
  "<=": "LE",
  ">": "GT",
  ">=": "GE",
  "<<": "PRECEDES",
  ">>": "FOLLOWS",
  ":=": "ASSIGN",
  "::": "COLONCOLON",
  ";": "SEMICOLON",
} as const;

/** Words that are operators where an operator is expected. Elsewhere they are names. */
export const OPERATORS = {
  or: "OR",
  and: "AND",
  div: "DIV",
  idiv: "IDIV",
  mod: "MOD",
  is: "IS",
  to: "TO",
  in: "IN",
  union: "UNION",
  intersect: "INTERSECT",
  except: "EXCEPT",
  return: "RETURN",
  // biome-ignore lint/suspicious/noThenProperty: the word is an operator
  then: "THEN",
  satisfies: "SATISFIES",
  else: "ELSE",
  eq: "FEQ",
  ne: "FNE",
  lt: "FLT",
  le: "FLE",
  gt: "FGT",
  ge: "FGE",
  as: "AS",
  case: "CASE",
  default: "DEFAULT",
  where: "WHERE",
  modify: "MODIFY",
  into: "INTO",
  with: "WITH",
  before: "BEFORE",
  after: "AFTER",
} as const;

/** Names before `(` that are not functions. */
export const BEFORE_PARENTHESIS = {
  if: "IF",
  typeswitch: "TYPESWITCH",
  node: "NODEKIND",
  item: "NODEKIND",
  text: "NODEKIND",
  element: "NODEKIND",
  comment: "NODEKIND",
  attribute: "NODEKIND",
  namespace: "NODEKIND",
  "document-node": "NODEKIND",
  "empty-sequence": "NODEKIND",
  "schema-element": "NODEKIND",
  "schema-attribute": "NODEKIND",
  "processing-instruction": "NODEKIND",
} as const;

/** Names that are keywords before `$`. */
export const BEFORE_DOLLAR = {
  for: "FOR",
  some: "SOME",
  every: "EVERY",
  let: "LET",
  copy: "COPY",
} as const;

/** Names that start a constructor if another name and `{` follow, as in `element a {`. */
export const CONSTRUCTORS = {
  element: "ELEMENT_QNAME",
  attribute: "ATTRIBUTE_QNAME",
  "processing-instruction": "PI_QNAME",
} as const;

/** Keywords of two words. */
export const TWO_WORDS = {
  "instance of": "INSTANCE_OF",
  "cast as": "CAST_AS",
  "castable as": "CASTABLE_AS",
  "treat as": "TREAT_AS",
  "xquery version": "XQUERY_VERSION",
  "module namespace": "MODULE_NAMESPACE",
  "import schema": "IMPORT_SCHEMA",
  "import module": "IMPORT_MODULE",
  "validate strict": "VALIDATE_STRICT",
  "validate lax": "VALIDATE_LAX",
  "declare namespace": "DECLARE_NAMESPACE",
  "declare default": "DECLARE_DEFAULT",
  "declare construction": "DECLARE_CONSTRUCTION",
  "declare base-uri": "DECLARE_BASEURI",
  "declare boundary-space": "DECLARE_BOUNDARY_SPACE",
  "declare ordering": "DECLARE_ORDERING",
  "declare copy-namespaces": "DECLARE_COPY_NAMESPACES",
  "declare option": "DECLARE_OPTION",
  "declare revalidation": "DECLARE_REVALIDATION",
  "declare variable": "DECLARE_VARIABLE",
  "declare function": "DECLARE_FUNCTION",
  "declare updating": "DECLARE_UPDATING",
  "insert node": "INSERT_NODE",
  "insert nodes": "INSERT_NODE",
  "delete node": "DELETE_NODE",
  "delete nodes": "DELETE_NODE",
  "rename node": "RENAME_NODE",
  "rename nodes": "RENAME_NODE",
  "replace node": "REPLACE_NODE",
  "replace value": "REPLACE_VALUE",
  "first into": "FIRST_INTO",
  "last into": "LAST_INTO",
} as const;

type KindsIn<Table> = Table[keyof Table];

/** The kinds of XPath's tokens. */
export type XPathKind =
  | KindsIn<typeof SYMBOLS>
  | KindsIn<typeof OPERATORS>
  | KindsIn<typeof BEFORE_PARENTHESIS>
  | KindsIn<typeof BEFORE_DOLLAR>
  | KindsIn<typeof CONSTRUCTORS>
  | KindsIn<typeof TWO_WORDS>
  | "STAR"
  | "TAG"
  | "NAME"
  | "FUNCTION"
  | "AXIS"
  | "PREFIX"
  | "KEYWORD_CURLY"
  | "NUMBER"
  | "STRING_LITERAL"
  | "PRAGMA"
  | "COMMENT";

/** The kind that a table gives a text, if any. */
export function kindIn(table: Record<string, XPathKind>, text: string): XPathKind | undefined {
  return Object.hasOwn(table, text) ? table[text] : undefined;
}

/** What error messages call the kinds that have no one spelling in the tables above. */
const LABELS: Record<string, string> = {
  STAR: '"*"',
  TAG: '"<"',
  NAME: "a name",
  FUNCTION: "a function call",
  AXIS: "an axis",
  PREFIX: 'a prefix and ":*"',
  KEYWORD_CURLY: 'a name and "{"',
  NODEKIND: "a kind test",
  NUMBER: "a number",
  STRING_LITERAL: "a string",
  PRAGMA: "a pragma",
  COMMENT: "a comment",
};

/**
 * What error messages call a kind: its entry in `LABELS`, or else its first spelling in the tables.
 */
export function label(kind: string): string | undefined {
  const tables = [SYMBOLS, OPERATORS, BEFORE_PARENTHESIS, BEFORE_DOLLAR, CONSTRUCTORS, TWO_WORDS];
  const [text] = tables.flatMap(Object.entries).find(([, spelt]) => spelt === kind) ?? [];
  return LABELS[kind] ?? (text && `"${text}"`);
}
