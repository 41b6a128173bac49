// Arithmetic by precedence climbing, on the default dialect:
//
//     expression = operand, { operator, operand }
//     operand    = number | name | "-", operand | "(", expression, ")"
import { nested, Tokenizer } from "lookingat";

type Operator = [precedence: number, apply: (left: number, right: number) => number];

const POWER = 3;
const OPERATORS = new Map<string, Operator>([
  ["+", [1, (a, b) => a + b]],
  ["-", [1, (a, b) => a - b]],
  ["*", [2, (a, b) => a * b]],
  ["/", [2, (a, b) => a / b]],
  ["^", [POWER, (a, b) => a ** b]],
]);

/** The value of an expression such as `2 * (x + 1) ^ 2`. */
export function evaluate(text: string, variables: Record<string, number> = {}): number {
  const t = new Tokenizer(text);

  /** Reads operands for as long as the operators between them have at least this precedence. */
  function expression(lowest: number): number {
    let left = nested(t, operand);
    for (let op = OPERATORS.get(t.text); op && op[0] >= lowest; op = OPERATORS.get(t.text)) {
      const [precedence, apply] = op;
      t.nextToken();
      // Only "^" groups to the right.
      const next = precedence === POWER ? POWER : precedence + 1;
      const right = nested(t, () => expression(next));
      left = apply(left, right);
    }
    return left;
  }

  function operand(): number {
    if (t.tryConsume("-")) return -expression(POWER);
    if (t.tryConsume("(")) {
      const value = expression(0);
      t.consume(")");
      return value;
    }
    const name = t.tryConsumeIdentifier();
    if (name === undefined) return t.consumeDouble();
    if (Object.hasOwn(variables, name)) return variables[name];
    throw t.parseErrorPreviousToken(`unknown variable "${name}"`);
  }

  const result = expression(0);
  if (!t.atEnd()) throw t.unexpected("an operator");
  return result;
}
