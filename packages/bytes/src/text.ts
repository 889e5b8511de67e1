const utf8 = new TextDecoder("utf-8", { fatal: true });

export function strictUtf8(bytes: Uint8Array): string | undefined {
  try {
    return utf8.decode(bytes);
  } catch {
    return undefined;
  }
}

/** Decodes UTF-8, or else Latin-1, in which older tools write names. */
export function decodeText(bytes: Uint8Array): string {
  return strictUtf8(bytes) ?? new TextDecoder("latin1").decode(bytes);
}

/** A file's text as a message shows it: quoted, short, and without control characters. */
export function quote(text: string): string {
  return `"${text.slice(0, 60).replace(/[\p{Cc}\p{Cf}]/gu, "?")}${text.length > 60 ? "..." : ""}"`;
}

/** The byte order of UTF-16 text, by its mark or by the zeros beside ASCII characters. */
function utf16Kind(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (bytes.length < 16) return undefined;
  const zerosAt = (parity: number): boolean =>
    bytes.subarray(0, 256).every((byte, i) => (byte === 0) === (i % 2 === parity));
  if (zerosAt(1)) return "utf-16le";
  return zerosAt(0) ? "utf-16be" : undefined;
}

/** Joins chunks into one array. */
export function concatenate(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let position = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, position);
    position += chunk.length;
  }
  return bytes;
}

/** Turns UTF-16 into UTF-8, in pieces that fit a string. Other bytes come back as they are. */
export function toUtf8(bytes: Uint8Array): Uint8Array {
  const kind = utf16Kind(bytes);
  if (!kind) return bytes;
  const decoder = new TextDecoder(kind);
  const encoder = new TextEncoder();
  const step = 2 ** 22;
  const chunks: Uint8Array[] = [];
  for (let i = 0; i < bytes.length; i += step) {
    chunks.push(encoder.encode(decoder.decode(bytes.subarray(i, i + step), { stream: i + step < bytes.length })));
  }
  return concatenate(chunks);
}

/** The length of the byte-order mark and the white space that precede the content. */
export function contentStart(bytes: Uint8Array): number {
  let i = 0;
  for (;;) {
    if (bytes[i] === 32 || (bytes[i] >= 9 && bytes[i] <= 13)) i++;
    else if (bytes[i] === 0xef && bytes[i + 1] === 0xbb && bytes[i + 2] === 0xbf) i += 3;
    else return i;
  }
}
