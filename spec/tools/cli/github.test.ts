// https://docs.github.com/actions/reference/workflows-and-actions/workflow-commands
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { folderWith, run } from "../../support/command.js";

const SCHEMA = 'syntax = "proto3"; message Server { string host = 1; int32 port = 2; }';

test("check --github prints annotations, with their place in the message and their text escaped", () => {
  const cwd = folderWith({
    ".git/HEAD": "",
    "m.proto": SCHEMA,
    "a,b:50%.txtpb": "x: %\n",
    "s.txtpb": 'host: "h"\nprot: 1',
  });
  const { status, out } = run("check ./ gone.txtpb --github", { cwd });
  expect([status, out.split("\n")]).toEqual([
    2,
    [
      expect.stringMatching(
        /^::error file=a%2Cb%3A50%25\.txtpb,line=1,col=4,title=\w+::a,b:50%25\.txtpb:1:4: [^%]*"%25"/,
      ),
      '::warning file=s.txtpb,line=2,col=1,title=UNKNOWN_FIELD::s.txtpb:2:1: unknown field "prot" in Server (guessed type: Server)%0Ahint: did you mean "port"?',
      "::error::cannot read gone.txtpb: no such file or folder",
      "",
    ],
  ]);
});

// Each row has the `.git` entries, GitHub's workspace, the step's folder and the path that is wanted.
test.each([
  [{ "w/.git/HEAD": "" }, "w", "w/app/conf", "app/conf/a.txtpb"],
  [{ "w/app/.git/HEAD": "" }, "w", "w", "conf/a.txtpb"],
  [{ "w/app/.git/HEAD": "" }, "w", "w/app/conf", "conf/a.txtpb"],
  [{ "w/app/.git/HEAD": "" }, undefined, "w/app/conf", "conf/a.txtpb"],
  [
    { "w/.git/HEAD": "", "w/app/.git": "gitdir: ../.git/modules/app" },
    "w",
    "w",
    "app/conf/a.txtpb",
  ],
  [{ ".git/HEAD": "" }, "w", "w/app", "app/conf/a.txtpb"],
  [{}, "w", "w/app", "app/conf/a.txtpb"],
])("with %j and the workspace %s, a step in %s annotates %s", (git, workspace, step, path) => {
  const top = folderWith({ ...git, "w/app/conf/a.txtpb": "}" });
  vi.stubEnv("GITHUB_WORKSPACE", workspace && join(top, workspace));
  onTestFinished(() => void vi.unstubAllEnvs());
  const { out } = run("check . --github", { cwd: join(top, step) });
  expect(/file=(.*?),.*?::(.*?):/.exec(out).slice(1)).toEqual([path, path]);
});

const NAMES = [
  "::error::x",
  " \t::error::x",
  " ::error::x",
  "a\n::error::x",
  "a\r::error::x",
  "a##[error]x",
  "a\x1b[2J\x9b\u202e",
];

test.each([
  "fmt . --check",
  "check .",
  "check . --json",
  "check . --github",
  "check . --fix",
  "init",
])("%s lets no file's name or text act as a command, or print a control character", (args) => {
  const files = NAMES.flatMap((name) => [
    [`${name}1.txtpb`, "zzz:1"],
    [`${name}2.txtpb`, "zzz = 1 } # ##[error]x"],
    [`${name}3.txtpb`, `# proto-file: ${name}.proto\n`],
    [`${name}.proto`, "message {"],
  ]);
  const { out, err } = run(args, { cwd: folderWith(Object.fromEntries(files)) });
  const log = (out + err).replace(/^::(?:error|warning) file=[^:]*::/gm, "annotation: ");
  expect(log).toContain("error::x");
  expect(log).not.toMatch(/^\s*::|##\[|[^\P{Cc}\n]|\u202e/mu);
});

test("a name that fmt --check lists is still a path, and --json keeps it exactly", () => {
  const cwd = folderWith({ "::error::x.txtpb": "a:1", "##[a].txtpb": "}" });
  expect(run("fmt . --check", { cwd }).out).toBe("./::error::x.txtpb\n");
  expect(JSON.parse(run("check . --json", { cwd }).out)).toMatchObject([
    { fileName: "##[a].txtpb" },
  ]);
});
