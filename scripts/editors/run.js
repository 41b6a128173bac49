// npm run check:editors -- EDITOR...
// Each editor, set up as the docs say, gets a diagnostic, a completion and formatting from the
// installed package. Helix needs tmux.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { check, finish } from "../support/tally.js";

const HEADER = "# proto-file: net.proto\n# proto-message: Net\n";
const TYPED = `${HEADER}layer{name:"😀" phase: TRA}\n`;
const SAVED = `${HEADER}layer { name: "😀" phase: TRAIN }\n`;

const scratch = mkdtempSync(join(tmpdir(), "lookingat-"));
const file = join(scratch, "net.txtpb");
const env = {
  ...process.env,
  PATH: [join(scratch, "node_modules/.bin"), process.env.PATH].join(delimiter),
  LC_ALL: "C.UTF-8",
  ...Object.fromEntries(
    ["CONFIG", "CACHE", "DATA", "STATE"].map((kind) => [`XDG_${kind}_HOME`, scratch]),
  ),
};
const run = (command, ...args) =>
  execFileSync(command, args, {
    cwd: scratch,
    env,
    encoding: "utf8",
    stdio: "pipe",
    timeout: 90_000,
  });

/** Saves the docs' sample in a language as a file. */
function configure(language, name) {
  const [, sample] = new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "s").exec(
    readFileSync("docs/editors.md", "utf8"),
  );
  mkdirSync(join(scratch, name, ".."), { recursive: true });
  writeFileSync(join(scratch, name), sample);
  return name;
}

/** Each drives an editor, and gives what that showed. */
const EDITORS = {
  neovim() {
    const steps = `luafile ${resolve("scripts/editors/neovim.lua")}`;
    return run("nvim", "--headless", "-u", configure("lua", "init.lua"), file, "-c", steps);
  },
  emacs() {
    const steps = resolve("scripts/editors/emacs.el");
    return run(
      "emacs",
      "--batch",
      "-f",
      "package-initialize",
      "-l",
      configure("elisp", "init.el"),
      "-l",
      steps,
    );
  },
  async helix() {
    configure("toml", "helix/languages.toml");
    const tmux = (...args) => run("tmux", "-S", join(scratch, "tmux"), ...args);
    async function screenAfter(...keys) {
      for (const key of keys) await setTimeout(1000, tmux("send-keys", key));
      return tmux("capture-pane", "-p");
    }
    await setTimeout(3000, tmux("new-session", "-d", "-x", "160", "hx net.txtpb:3:23"));
    try {
      const shown = await screenAfter("l");
      await screenAfter(
        "l",
        "a",
        "C-x",
        "Tab",
        "Enter",
        "Escape",
        ":format",
        "Enter",
        ":write",
        "Enter",
      );
      return shown;
    } finally {
      tmux("kill-server");
    }
  },
};

execFileSync("npm", ["pack", "--ignore-scripts", "--pack-destination", scratch], {
  stdio: "ignore",
});
const [tarball] = readdirSync(scratch);
writeFileSync(join(scratch, "package.json"), "{}");
run("npm", "install", "--no-audit", "--no-fund", `./${tarball}`);
cpSync("fixtures/net.proto", join(scratch, "net.proto"));
for (const name of process.argv.slice(2)) {
  await check(name, async () => {
    writeFileSync(file, TYPED);
    assert.match(
      await EDITORS[name](),
      /expected a value of the enum demo.Layer.Phase, found "TRA"/,
    );
    assert.equal(readFileSync(file, "utf8"), SAVED);
  });
}
rmSync(scratch, { recursive: true });
finish("editors");
