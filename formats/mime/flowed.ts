/** Joins the lines of format=flowed text (RFC 3676) into paragraphs. Line ends are "\n". */
export function unflow(text: string, deleteSpace: boolean): string {
  const pieces: string[] = [];
  let flowing: string | undefined;
  for (const [, quotes = "", stuffing = "", line = "", end = ""] of text.matchAll(/(>*)( ?)([^\n]*)(\n|$)/g)) {
    const isSignature = line === "-- ";
    const continues = flowing === quotes && !isSignature;
    if (flowing !== undefined && !continues) pieces.push("\n");
    if (!continues && quotes !== "") pieces.push(quotes + stuffing);
    flowing = line.endsWith(" ") && !isSignature && end !== "" ? quotes : undefined;
    pieces.push(flowing === undefined ? line + end : deleteSpace ? line.slice(0, -1) : line);
  }
  return pieces.join("");
}
