/** The bytes of standard or URL-safe base64, padded or not; `undefined` if it is neither. */
export function decodeBase64(text: string): Uint8Array | undefined {
  const padding = text.endsWith("==") ? 2 : text.endsWith("=") ? 1 : 0;
  const digits = text.slice(0, text.length - padding);
  const badLength = padding > 0 ? text.length % 4 !== 0 : text.length % 4 === 1;
  if (badLength || /[^\w+/-]/.test(digits)) return undefined;
  return lowBytes(atob(digits.replaceAll("-", "+").replaceAll("_", "/")));
}

/** The low byte of each UTF-16 unit. */
export function lowBytes(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
