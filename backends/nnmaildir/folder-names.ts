// Maildir++ names its folders as IMAP does, in modified UTF-7 (RFC 3501, section 5.1.3).

export function encodeFolderName(name: string): string {
  return name.replace(/&|[^ -~]+/g, (run) => {
    const base64 = run === "&" ? "" : Buffer.from(run, "utf16le").swap16().toString("base64");
    return `&${base64.replaceAll("=", "").replaceAll("/", ",")}-`;
  });
}

/** A name that is not so encoded is taken as it is. */
export function decodeFolderName(folder: string): string {
  const name = folder.replace(/&([A-Za-z\d+,]*)-/g, (whole, base64: string) => {
    const bytes = Buffer.from(base64.replaceAll(",", "/"), "base64");
    return bytes.length % 2 === 0 ? bytes.swap16().toString("utf16le") || "&" : whole;
  });
  return encodeFolderName(name) === folder && !/[\p{Cc}\p{Cs}]/u.test(name) ? name : folder;
}
