const OPTION =
  /(?:the )?\b(recursionLimit|maxErrors|maxTokenLength|maxIntegerDigits|allowPartial|encoding(?= option))\b(?: option)?(?=\)?$)/;

/** A reason or a hint, with the library's option named as the command's flag. */
export function withFlags(text: string): string {
  return text
    .replace(OPTION, (_, name: string) => `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`)
    .replace(/\{ encoding: "([\w-]+)" \}$/, "--encoding $1");
}
