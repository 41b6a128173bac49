// What protobufjs's own readers and writers need, to give exact and readable results.
import protobuf, { type Type } from "protobufjs";
import { json } from "../dialects/json/json.js";
import { fold } from "../errors/suggest.js";
import type { MessagePlan, Target } from "../message/plan.js";
import { planOf, resolverOf } from "../runtimes/protobufjs-plan.js";
import type { InputOptions } from "../source/source.js";
import { Output } from "../textproto/format/output.js";
import { Grammar, Step } from "../textproto/grammar.js";
import { skipScalar } from "../textproto/scalars.js";
import { Tokenizer } from "../tokenizer/tokenizer.js";
import { badEncoding } from "../tokenizer/unexpected.js";

/** Throws at a malformed token of JSON, or at a 64-bit integer that `JSON.parse` would round. */
export function checkJson(text: string, { fileName }: InputOptions): void {
  const t = new Tokenizer(text, { dialect: json, fileName });
  const problem = badEncoding(text, 0);
  if (problem) throw t.parseError(problem.reason, problem);
  for (; !t.atEnd(); t.nextToken()) {
    if (t.lookingAtKind("INVALID")) throw t.unexpected("JSON");
    const value = t.lookingAtKind("INTEGER") && t.text.length <= 20 && t.value;
    if (typeof value === "bigint" && value < 2n ** 64n && BigInt(Number(value)) !== value) {
      const hint = "put it in quotes, as ProtoJSON does";
      throw t.parseError(`${value} is not exact as a JSON number`, { code: "OUT_OF_RANGE", hint });
    }
  }
}

/** Gives each `float` the double that prints shortest, such as 0.1 for 0.10000000149011612. */
export function shortenFloats(type: Type, message: Target): void {
  for (const { name, type: scalar, resolvedType, repeated, map } of type.fieldsArray) {
    const inner = resolvedType instanceof protobuf.Type ? resolvedType : undefined;
    if ((!inner && scalar !== "float") || !Object.hasOwn(message, name) || !message[name]) continue;
    const holder = repeated || map ? (message[name] as Target) : message;
    for (const key of repeated || map ? Object.keys(holder) : [name]) {
      if (inner) shortenFloats(inner, holder[key] as Target);
      else holder[key] = shortest(holder[key] as number);
    }
  }
}

function shortest(float: number): number {
  for (let digits = 1; digits <= 9 && float !== 0; digits++) {
    const candidate = Number(float.toPrecision(digits));
    // A reader that rounds only once must get the same float.
    const exact = (): number => new Tokenizer(`${candidate}`).consumeFloat();
    if (Math.fround(candidate) === float && exact() === float) return candidate;
  }
  return float;
}

/** protobufjs writes a field named `fooBar` as `foo_bar`, which no reader would accept. */
export function restoreNames(text: string, type: Type): string {
  const resolver = resolverOf(type);
  const grammar = new Grammar(text, { recursionLimit: Infinity });
  const output = new Output(text);
  const plans: (MessagePlan | undefined)[] = [planOf(type)];
  let inner: MessagePlan | undefined;
  for (let step = grammar.next(); step !== Step.End; step = grammar.next()) {
    const plan = plans.at(-1);
    if (step === Step.Scalar) skipScalar(grammar.tokenizer);
    else if (step === Step.MessageStart) plans.push(inner);
    else if (step === Step.MessageEnd) plans.pop();
    else if (step === Step.Name && plan) {
      const find = (name: string) =>
        plan.field(name) ?? resolver.extension(plan, name.slice(1, -1));
      const names = (): string[] => [
        ...plan.byName.keys(),
        ...resolver.extensionNames(plan).map((full) => `[${full}]`),
      ];
      const written = grammar.name;
      const name = find(written)
        ? written
        : (names().find((known) => fold(known) === fold(written)) ?? written);
      inner = find(name)?.message?.();
      output.keep(grammar.nameStart);
      output.replace(grammar.nameEnd, name);
    } else inner = undefined;
  }
  output.keep(text.length);
  return output.toString();
}
