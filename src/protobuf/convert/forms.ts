// The forms that `convert` reads and writes. They have a file of their own so that the command can
// check its flags without loading the converter.

/** How one message is written. */
type Syntax = "json" | "binary" | "text";

/** The forms that hold many messages, each with the syntax of one message in it. */
const STREAMS = { delimited: "binary", grpc: "binary", jsonl: "json" } as const;

/** A value of `--from` or `--to`. */
export type Form = Syntax | keyof typeof STREAMS;

/** Whether a form holds any number of messages. */
export function isStream(form: Form): form is keyof typeof STREAMS {
  return form in STREAMS;
}

/** How each message of a form is written. */
export function syntaxOf(form: Form): Syntax {
  return isStream(form) ? STREAMS[form] : form;
}
