// The ways to write messages down. The command asks about these before it loads the rest.

/** How one message is written. */
type Syntax = "json" | "binary" | "text";

/** The forms that hold many messages, and how each of those is written. */
const STREAMS = { delimited: "binary", grpc: "binary", jsonl: "json" } as const;

/** A way to write one message down, or many. */
export type Form = Syntax | keyof typeof STREAMS;

/** Whether a form holds any number of messages. */
export function isStream(form: Form): form is keyof typeof STREAMS {
  return form in STREAMS;
}

/** How each message of a form is written. */
export function syntaxOf(form: Form): Syntax {
  return isStream(form) ? STREAMS[form] : form;
}
