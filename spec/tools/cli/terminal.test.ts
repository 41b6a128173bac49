// What the command does otherwise on a terminal, which util-linux's `script` gives it.
import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { COMMAND, folderWith } from "../../support/command.js";

const hasScript = `${spawnSync("script", ["--version"]).stdout}`.includes("util-linux");

/** The status of a line of shell, and all that the terminal then shows. */
function onTerminal(line, files = {}) {
  const command = `lookingat() { "${process.execPath}" "${COMMAND}" "$@"; }; ${line}`;
  const options = { cwd: folderWith(files), env: { ...process.env, SHELL: "/bin/sh" } };
  const { status, stdout } = spawnSync("script", ["-qec", command, "/dev/null"], options);
  return [status, `${stdout}`.replaceAll("\r\n", "\n")];
}

describe.runIf(hasScript)("on a terminal", () => {
  test.each([
    ["fmt a.txtpb", 'a: "\x1b[2J"\t# \u202e\n', 'a: "\\u001B[2J"  # \\u202E\n'],
    ["get a.txtpb a", 'a: "\\033[2J\\t\\rx"', "\\u001B[2J\t\\rx\n"],
    ["get a.txtpb a", 'a: "\\377\\033"', '"\\377\\033"\n'],
  ])("%s shows %j as text", (args, text, shown) => {
    expect(onTerminal(`lookingat ${args}`, { "a.txtpb": text })).toEqual([0, shown]);
  });

  test.each([
    ["TERM=xterm NO_COLOR=", true],
    ["TERM=xterm NO_COLOR=1", false],
    ["TERM=dumb NO_COLOR=", false],
  ])("with %s, whether an error has colour is %s", (variables, hasColour) => {
    const [status, shown] = onTerminal(`export ${variables}; lookingat check a`, { a: "}" });
    expect([status, shown.includes("\x1b[")]).toEqual([1, hasColour]);
  });

  test("binary is not written", () => {
    const files = { "m.proto": "message M { optional int32 a = 1; }", "a.txtpb": "a: 27" };
    expect(
      onTerminal("lookingat convert a.txtpb --proto m.proto --type M --to binary", files),
    ).toEqual([2, expect.stringMatching(/^lookingat: will not write binary to a terminal.*\n$/)]);
  });

  test("the server says what it is waiting for", () => {
    expect(onTerminal("lookingat lsp </dev/null")[1]).toContain("waits for an editor");
  });

  test("a slow read shows its progress, and wipes it", () => {
    // The first `cat` ends only when the command is reading, since a pipe holds less.
    const line = "(cat a; sleep 1.1; cat a) | lookingat check -";
    const [status, shown] = onTerminal(line, { a: "a: 1\n".repeat(400_000) });
    expect([status, shown]).toEqual([0, expect.stringMatching(/: read \d MB\x1b\[K\r\x1b\[K$/)]);
  });
});
