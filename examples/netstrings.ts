// A dialect that is written by hand, since no pattern can count:
//
//     netstring = length, ":", as many characters, ","
import type { Dialect, TokenType } from "lookingat";
import { json } from "lookingat/dialects";

/** Netstrings, such as `5:hello,`. The value of each is the text after its colon. */
export const netstrings: Dialect<TokenType<"DATA", string>> = {
  scan(cursor) {
    const { text, end: start } = cursor;
    const [prefix = "", length = 0] = /^(\d+):?/.exec(text.slice(start, start + 10)) ?? [];
    const end = start + prefix.length + Number(length);
    if (start === text.length) cursor.kind = "END";
    else cursor.kind = prefix.endsWith(":") && text[end] === "," ? "DATA" : "INVALID";
    cursor.start = start;
    // A token that reaches the end of the text is scanned again when another chunk has come.
    cursor.end = Math.min(end + 1, text.length);
    return "token";
  },
  value: ({ text, start, end }) => text.slice(text.indexOf(":", start) + 1, end - 1),
  // How the typed consumers read a token: here, as JSON's do.
  literals: json.literals,
};
