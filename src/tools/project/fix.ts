import type { Fix } from "../../core/errors/parse-error.js";
import type { Input } from "../../core/source/source.js";
import type { MessageOptions } from "../../protobuf/message/reading.js";
import type { Text } from "./text.js";
import type { Workspace } from "./workspace.js";

/** A text with no safe fix left, and how many were made. */
export interface Fixed {
  readonly text: string;
  readonly count: number;
}

/** The safe fixes of all errors that one check finds, against the declared schema if there is one. */
export async function safeFixesOf(
  workspace: Workspace,
  text: Text,
  input: Input,
  options: MessageOptions,
): Promise<Fix[]> {
  const fixes: Fix[] = [];
  const onSafeFix = (fix: Fix): unknown => fixes.push(fix);
  await workspace.check(text, input, { ...options, maxErrors: undefined, onSafeFix });
  return fixes;
}

/** Applies safe fixes until none is left. One mistake can hide another, or even the schema's header. */
export async function fixAll(
  workspace: Workspace,
  { path, fileName, isJson, start }: Omit<Text, "head">,
  text: string,
  options: MessageOptions,
): Promise<Fixed> {
  for (let fixed: Fixed = { text, count: 0 }; ; ) {
    const file = { path, fileName, isJson, start, head: fixed.text };
    const next = applyFixes(fixed.text, await safeFixesOf(workspace, file, fixed.text, options));
    if (next.text === fixed.text) return fixed;
    fixed = { text: next.text, count: fixed.count + next.count };
  }
}

/** Of two fixes that touch, the later waits for the next check. */
function applyFixes(text: string, fixes: Fix[]): Fixed {
  const pieces: string[] = [];
  let count = 0;
  let done = 0;
  for (const { edits } of fixes.sort((a, b) => a.edits[0].start - b.edits[0].start)) {
    if (count > 0 && edits[0].start <= done) continue;
    for (const edit of edits) {
      pieces.push(text.slice(done, edit.start), edit.text);
      done = edit.end;
    }
    count++;
  }
  return { text: pieces.join("") + text.slice(done), count };
}
