import { mkdirSync, writeFileSync } from "node:fs";
import ts from "typescript";
import { expect, test } from "vitest";

const PROGRAM = `
import { type Dialect, defineDialect, type Rule, Tokenizer, type TokenOf } from "lookingat";
import { indented, proseGroups } from "lookingat/dialects";

const dialect = defineDialect([
  { kind: "NAME", match: /(\\w)+/, keywords: ["if"], value: (_, groups) => groups[1].length },
  { kind: "STRING", match: /".*"/, string: JSON.parse },
  { kind: "BAD", match: "!", error: "no", in: "*" },
  { kind: "OPEN", match: "(", push: "INSIDE" },
  { kind: "CLOSE", match: ")", in: ["INSIDE"], set: "DEFAULT" },
]);
const t = new Tokenizer("", { dialect: indented(dialect) });
t.pushState("INSIDE");
t.consumeKind("INDENT");
export const length: number = t.consumeKind("KEYWORD").value;
// @ts-expect-error
t.pushState("INSIDES");
// @ts-expect-error
t.pushState("*");
// @ts-expect-error
t.consumeKind("BAD");

export const wide: Dialect<TokenOf<typeof dialect>> = dialect;
export const plain = (rules: Rule[]) => new Tokenizer("", { dialect: defineDialect(rules) }).pushState("X");
export const loose = (push: string) => defineDialect([{ kind: "A", match: "a", push }, ...proseGroups.search]);
export const mixed = (rules: Rule[]) => defineDialect([{ kind: "A", match: "a", push: "X" }, ...rules]);
export const generic = <const Rules extends readonly Rule[]>(rules: Rules) => defineDialect(rules);
export const spread = <Rules extends readonly Rule[]>(rules: Rules) => defineDialect([{ kind: "A", match: "a" }, ...rules]);
export const each = <R extends Rule>(rules: R[]) => defineDialect(rules);
export const ofKind = <K extends string>(kind: K) => defineDialect([{ kind, match: "a" }]);
export const inState = <S extends string>(name: S) => defineDialect([{ kind: "A", match: "a", push: name }, { kind: "B", match: "b", in: name }]);
`;

test("kinds and state names are checked where they are known", () => {
  // Inside the package, so that "lookingat" resolves to it.
  mkdirSync("build/table-types", { recursive: true });
  writeFileSync("build/table-types/program.ts", PROGRAM);
  const options = { strict: true, skipLibCheck: true, module: ts.ModuleKind.NodeNext, types: [] };
  const program = ts.createProgram(["build/table-types/program.ts"], options);
  const host = ts.createCompilerHost(options);
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe("");
});
