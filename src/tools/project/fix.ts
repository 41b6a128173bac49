import type { Input } from "../../core/source/source.js";
import type { DraftOptions, Finding } from "../../protobuf/diagnosis/draft.js";
import type { RecoveryOptions } from "../../protobuf/diagnosis/error-log.js";
import { mend } from "../../protobuf/diagnosis/safe-fixes.js";
import type { MessageOptions } from "../../protobuf/message/reading.js";
import { checkSyntax } from "../../protobuf/text/recovery/index.js";
import type { MessageType } from "./schema.js";
import type { Text } from "./text.js";
import type { Workspace } from "./workspace.js";

/** A text with its safe fixes made, and how many there were. */
export interface Fixed {
  readonly text: string;
  readonly count: number;
}

/** Whether any error of a text has a fix, safe or not. It holds neither the text nor its errors. */
export async function hasFixes(
  workspace: Workspace,
  text: Text,
  input: Input,
  options: MessageOptions,
): Promise<boolean> {
  let isFound = false;
  const onError: RecoveryOptions["onError"] = ({ fix }) => {
    if (fix) isFound = true;
  };
  await workspace.check(text, input, { ...options, maxErrors: undefined, onError });
  return isFound;
}

/** Makes the safe fixes of all errors, however many, against the declared schema if there is one. */
export async function fixAll(
  workspace: Pick<Workspace, "bind">,
  { path, fileName, isJson, start }: Omit<Text, "head">,
  text: string,
  options: MessageOptions,
): Promise<Fixed> {
  const typeOf = async (head: string): Promise<MessageType | undefined> =>
    (await workspace.bind({ path, fileName, isJson, start, head })).type;
  const type = await typeOf(text);
  if (isJson && !type) return { text, count: 0 };
  const fixed = fixAs(type, !!isJson, text, options);
  // A fix may have turned `// proto-file: a.proto` into a header, whose schema then judges all fixes.
  const named = fixed.count > 0 ? await typeOf(fixed.text) : type;
  return named && named.desc !== type?.desc ? fixAs(named, !!isJson, text, options) : fixed;
}

function fixAs(
  type: MessageType | undefined,
  isJson: boolean,
  text: string,
  given: MessageOptions,
): Fixed {
  function read(draft: string, own?: DraftOptions): Finding[] {
    // A whole ParseError takes many times the memory, and a file may have a million.
    const errors: Finding[] = [];
    const onError: RecoveryOptions["onError"] = ({ code, start, fix, isSlip, related }) =>
      errors.push({ code, start, fix, isSlip, related });
    const options = { ...given, ...own, maxErrors: undefined, onError };
    if (type) type.schema.check(type.desc, draft, options, isJson);
    else checkSyntax(draft, options);
    return errors.sort((a, b) => a.start - b.start);
  }
  const draft = mend(text, read(text), { hasSchema: !!type, read });
  return { text: draft.text, count: draft.made.length };
}
