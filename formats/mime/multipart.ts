import { excerpt } from "../errors.ts";
import { limits } from "../limits.ts";

const [LF, CR] = [0x0a, 0x0d];

interface Delimiter {
  /** The line break before a delimiter belongs to it (RFC 2046, section 5.1.1). */
  start: number;
  end: number;
  closes: boolean;
}

export interface Multipart {
  preamble: Buffer;
  parts: Buffer[];
}

/** Cuts a multipart body up. The last of `most` parts holds all the rest. Without delimiters, all is preamble. */
export function splitMultipart(body: Buffer, declared: string, most: number, problems: Set<string>): Multipart {
  const parts: Buffer[] = [];
  const boundary = findBoundary(body, declared.trimEnd(), problems);
  if (boundary === undefined) return { preamble: body, parts };
  let preamble = body;
  let previous: Delimiter | undefined;
  // The search goes on after a closing delimiter, because an inner multipart may have used the same boundary.
  for (const delimiter of delimiters(body, boundary)) {
    if (!previous) preamble = body.subarray(0, delimiter.start);
    else if (!previous.closes) {
      if (parts.length + 1 >= most && !delimiter.closes) {
        problems.add(`The message has more than ${limits.mimeParts} parts; the rest are not taken apart`);
        return { preamble, parts: [...parts, body.subarray(previous.end)] };
      }
      parts.push(body.subarray(previous.end, delimiter.start));
    }
    previous = delimiter;
  }
  if (previous && !previous.closes) {
    problems.add("A multipart has no closing boundary; the message may be cut short");
    parts.push(body.subarray(previous.end));
  }
  return { preamble, parts };
}

function findBoundary(body: Buffer, declared: string, problems: Set<string>): string | undefined {
  if (declared !== "" && !delimiters(body, declared).next().done) return declared;
  problems.add(
    declared ? `A multipart's boundary ${excerpt(declared)} is not in its body` : "A multipart names no boundary",
  );
  return /^--([!-~][ -~]{0,200})\r?\ncontent-/im.exec(body.toString("latin1", 0, 65_536))?.[1]?.trimEnd();
}

function* delimiters(body: Buffer, boundary: string): Generator<Delimiter> {
  const opening = Buffer.from(`\n--${boundary}`);
  const isFirstLine = body.subarray(0, opening.length - 1).equals(opening.subarray(1));
  const lineAfter = (from: number): number => body.indexOf(opening, from) + 1 || body.length;
  for (let line = isFirstLine ? 0 : lineAfter(0); line < body.length; line = lineAfter(line)) {
    const end = body.indexOf(LF, line) + 1 || body.length;
    const rest = body.toString("latin1", line + opening.length - 1, end).trimEnd();
    const start = Math.max(line - (body[line - 2] === CR ? 2 : 1), 0);
    if (rest === "" || rest === "--") yield { start, end, closes: rest === "--" };
  }
}
