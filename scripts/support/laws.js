// What must hold of any valid text, for the tests, the data checks and the fuzzer.
import assert from "node:assert/strict";
import { tokenize } from "lookingat";
import { format, parse, parseDocument } from "lookingat/textproto";

/** The comments of a text, in order. */
export function commentsOf(text) {
  return [...tokenize(text, { comments: "keep" })]
    .filter(({ kind }) => kind === "COMMENT")
    .map((token) => token.text);
}

/** The document prints back unchanged, also after each field is written back, and formatting is stable and loses nothing. */
export function assertLossless(text) {
  const doc = parseDocument(text);
  assert.equal(String(doc), text);
  for (const name of Object.keys(parse(text))) doc.set([name], doc.get([name]));
  assert.equal(String(doc), text);
  const formatted = format(text);
  assert.equal(format(formatted), formatted);
  assert.deepEqual(parse(formatted), parse(text));
  assert.deepEqual(commentsOf(formatted), commentsOf(text));
}
