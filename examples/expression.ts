// Arithmetic from a table of operators, on the default dialect:
//
//     operand = number | name | "(", expression, ")"
import { consumeBetween, consumeExpression, type OperatorTable, Tokenizer } from "lookingat";

// From the operators that bind least to those that bind most.
const OPERATORS: OperatorTable<number> = [
  { infix: ["+", "-"], build: (a, { text }, b) => (text === "+" ? a + b : a - b) },
  { infix: ["*", "/"], build: (a, { text }, b) => (text === "*" ? a * b : a / b) },
  { prefix: ["-"], build: (_, a) => -a },
  { infix: ["^"], associativity: "right", build: (a, _, b) => a ** b },
];

/** The value of an expression such as `2 * (x + 1) ^ 2`. */
export function evaluate(text: string, variables: Record<string, number> = {}): number {
  const t = new Tokenizer(text);

  const expression = (): number => consumeExpression(t, operand, OPERATORS);

  function operand(): number {
    if (t.lookingAt("(")) return consumeBetween(t, "(", ")", expression);
    const name = t.tryConsumeIdentifier();
    if (name === undefined) return t.consumeDouble();
    if (Object.hasOwn(variables, name)) return variables[name];
    throw t.parseErrorPreviousToken(`unknown variable "${name}"`);
  }

  const result = expression();
  t.consumeKind("END");
  return result;
}
