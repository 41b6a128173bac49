import fc from "fast-check";
import { format } from "lookingat/textproto";
import { describe, expect, test } from "vitest";
import { edited, HEADER, LINE_ENDS, startEditor } from "../../support/editor.js";

describe.each(LINE_ENDS)("with %s", (_, eol) => {
  test("only the lines that change are replaced", async () => {
    const { type } = await startEditor({ eol });
    const { ask } = await type(`${HEADER}name: "😀"\nitem{name:"😀"}\nunknown: 1\n`);
    const range = { start: { line: 3, character: 0 }, end: { line: 4, character: 0 } };
    expect(await ask("formatting")).toEqual([{ range, newText: `item { name: "😀" }${eol}` }]);
  });

  test("the edits give what format gives", async () => {
    const { type } = await startEditor({ eol });
    const piece = fc.constantFrom("a: 1\n", "a:1", "\n", " ", '\nb: "😀"', " c {\n}\n", "# 😀\n");
    const texts = fc.sample(
      fc.array(piece).map((pieces) => pieces.join(" ")),
      { seed: 1, numRuns: 200 },
    );
    for (const marked of texts) {
      const { text, ask } = await type(marked);
      expect(edited(text, await ask("formatting"))).toBe(format(text));
    }
  });

  test("an invalid file is left alone", async () => {
    const { type, client } = await startEditor({ eol });
    expect(await (await type("a:1\nb{")).ask("formatting")).toEqual([]);
    expect(client.shown).toEqual([]);
  });
});

test.each([
  ["# txtpbfmt: smartquotes\na:1", /a.txtpb is not formatted: line 1: .*"smartquotes"/],
  ['a:"\r"\nb:1\n', /a.txtpb is not formatted: it has both LF and a CR/],
])("the user is told why %j is left alone", async (text, message) => {
  const { type, client } = await startEditor();
  expect(await (await type(text)).ask("formatting")).toEqual([]);
  expect(client.shown).toEqual([expect.stringMatching(message)]);
});
