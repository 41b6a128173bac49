// Uses the installed command, which must not depend on either peer.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Client } from "../support/lsp-client.js";

const PROJECT = 'schema { files: "*.cfg" files: "net.json" proto: "net.proto" type: "Net" }\n';

/** Uses each command in a folder that has the package installed. */
export async function useCommands(folder) {
  const command = join(folder, "node_modules/.bin/lookingat");
  const write = (name, text) => writeFileSync(join(folder, name), text);
  function lookingat(args, wantedStatus = 0) {
    const options = { cwd: folder, encoding: "utf8" };
    const { status, stdout, stderr } = spawnSync(command, args.split(" "), options);
    assert.equal(status, wantedStatus, `lookingat ${args}\n${stderr}`);
    return stdout + stderr;
  }

  cpSync("fixtures/net.proto", join(folder, "net.proto"));
  write("lookingat.txtpb", PROJECT);
  write("net.cfg", 'name:"a"  # kept\nseed:1\n');
  lookingat("fmt . --check", 1);
  lookingat("fmt . --write");
  lookingat("set net.cfg name b --write");
  lookingat("set net.cfg nmae b --write", 1);
  lookingat("delete net.cfg seed --write");
  assert.equal(readFileSync(join(folder, "net.cfg"), "utf8"), 'name: "b"  # kept\n');
  assert.equal(lookingat("get net.cfg name"), "b\n");
  assert.match(lookingat("tokens net.cfg"), /^1:1\tIDENTIFIER\tname\n/);
  lookingat("convert net.cfg -o net.binpb");
  lookingat("convert net.binpb --proto net.proto --type Net -o net.json");
  assert.deepEqual(JSON.parse(readFileSync(join(folder, "net.json"), "utf8")), { name: "b" });
  assert.match(lookingat("check . --require-schema"), /2 against a schema, 0 for syntax/);
  write("bare.txtpb", 'name: "a" sead: 1');
  assert.match(lookingat("check ."), /guessed type: demo.Net/);
  assert.match(lookingat("init"), /added to lookingat.txtpb/);
  lookingat("check .", 1);
  rmSync(join(folder, "bare.txtpb"));

  const client = await Client.start(folder, { command: [command, "lsp"] });
  try {
    const [{ message }] = await client.open("net.cfg", "sed: 1");
    assert.match(message, /did you mean "seed"/);
  } finally {
    assert.equal(await client.stop(), 0);
  }
}
