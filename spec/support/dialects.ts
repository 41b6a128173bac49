// Every dialect, with the pieces that its random inputs are made of.
import { defineDialect } from "lookingat";
import * as dialects from "lookingat/dialects";
import { PIECES } from "./texts.js";

/** JavaScript's template strings, which nest. */
export const template = defineDialect(
  [
    { kind: "SPACE", match: /\s+/, skip: true },
    { kind: "COMMENT", match: /\/\/.*/, comment: true },
    { kind: "NAME", match: /\w+/ },
    { kind: "BEGIN", match: "`", push: "TEMPLATE" },
    { kind: "CLOSE", match: "}", pop: true },
    { kind: "OPEN", match: "${", in: "TEMPLATE", push: "DEFAULT" },
    { kind: "FINISH", match: "`", in: "TEMPLATE", pop: true },
    { kind: "TEXT", match: /[^`$]+|\$/, in: "TEMPLATE" },
  ],
  { lookahead: 2 },
);

const containers = {
  "(": { close: ")", tokenize: true },
  "[": { close: "]", keepBounds: false },
  "{": { close: "}", tokenize: true, nest: false },
  '"': { close: '"' },
};
const COMMON = [" ", " ", "\n", "\r\n", "\r", "a", "1", "é", "😀", "\0", "\ufeff", '"', "\\"];
const withPieces = (dialect, pieces) => ({ dialect, pieces: [...COMMON, ...pieces.split(" ")] });

/** Each is `{ dialect, pieces }`, by name. */
export const DIALECTS = {
  protobuf: { dialect: dialects.protobuf, pieces: PIECES },
  json: withPieces(dialects.json, '{ } [ ] : , - . e 0 true null "s" \\u00 e9 \\n'),
  lenientJson: withPieces(dialects.lenientJson, "{ } : , - + . e 0 0x p f inf ' # \\u \\377"),
  cmake: withPieces(dialects.cmake, "( ) ; # [ ] = [[ ]] [=[ ]=] ${v}"),
  xpath: withPieces(
    dialects.xpath,
    "( ) (: :) (# #) : :: * $ { } < ' . e ; ! = div for element instance of replace value node",
  ),
  grammar: withPieces(dialects.grammar, "% ~ := : %A ~b"),
  prose: withPieces(
    dialects.prose,
    "2023-10-30 T 21:30 :00 Z pm Mon - . , 000 e ' _ p.m. -05:00 +0100 30.10.2023 在",
  ),
  words: withPieces(dialects.words({ containers }), "( ( ) ) [ ] { } # -"),
  strippedWords: withPieces(
    dialects.words({ containers, unknown: "strip", comment: "//" }),
    "( ) [ ] / // -",
  ),
  indentedTemplate: withPieces(dialects.indented(template), "` ${ } // \t \n \n"),
  indentedXpath: withPieces(dialects.indented(dialects.xpath), "( ) (: :) * div \t \n \n"),
  template: withPieces(template, "` ` $ { ${ } / //"),
};
