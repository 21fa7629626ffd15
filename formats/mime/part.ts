import { findBody, header, headOf, parseFields, type Field, type Head } from "../head.ts";
import { limits, printBytes } from "../limits.ts";
import { parseParameters } from "./parameters.ts";

/** A message or one of its parts, with the body still encoded. */
export interface Part {
  fields: Field[];
  head: Head;
  /** Always well formed, and in lower case. */
  type: string;
  parameters: ReadonlyMap<string, string>;
  disposition: string;
  /** As the sender wrote it. */
  filename: string;
  encoding: string;
  body: Buffer;
}

const MEDIA_TYPE = /^[a-z0-9][\w!#$&^.+-]{0,126}\/[a-z0-9][\w!#$&^.+-]{0,126}$/;
const STRAY_LINE = /(?<=^|\n)(?![ \t]|[!-9;-~]+[ \t]*:|>?From |\xef\xbb\xbf|(?:boundary|charset|name|filename)=)[^\n]/;
const COMMON_FIELD = /\n(?:content-[a-z-]{1,30}|mime-version|message-id|from|subject|date):/i;

export function parsePart(bytes: Buffer, problems: Set<string>, defaultType = "text/plain"): Part {
  const { headEnd, bodyStart } = findBodyAfterDamage(bytes, problems);
  if (headEnd > limits.headBytes) problems.add(`Only the first ${printBytes(limits.headBytes)} of a head are read`);
  const fields = parseFields(bytes.subarray(0, headEnd));
  const head = headOf(fields);
  const type = parseParameters(header(head, "content-type"));
  const disposition = parseParameters(header(head, "content-disposition"));
  const filename = disposition.parameters.get("filename") || type.parameters.get("name") || "";
  const isFile = filename !== "" || disposition.value === "attachment";
  return {
    fields,
    head,
    type: MEDIA_TYPE.test(type.value) ? type.value : isFile && type.value ? "application/octet-stream" : defaultType,
    parameters: type.parameters,
    disposition: disposition.value,
    filename,
    encoding: parseParameters(header(head, "content-transfer-encoding")).value,
    body: bytes.subarray(bodyStart),
  };
}

/** Where the empty line after the head is missing, the body starts at the first line that is no header. */
function findBodyAfterDamage(bytes: Buffer, problems: Set<string>): { headEnd: number; bodyStart: number } {
  const found = findBody(bytes);
  const head = bytes.toString("latin1", 0, Math.min(found.headEnd, limits.headBytes));
  const stray = head.search(STRAY_LINE);
  if (stray < 0) return found;
  const rest = head.slice(stray);
  const beforeBase64 =
    /^content-transfer-encoding:[ \t]*base64/im.test(head.slice(0, stray)) && /[^\w+/=\r\n]/.test(rest);
  const isBadlyFolded = !rest.startsWith("--") && (COMMON_FIELD.test(rest) || beforeBase64);
  if (isBadlyFolded && found.bodyStart < bytes.length) return found;
  problems.add("The empty line between a head and its body is missing");
  return { headEnd: stray, bodyStart: stray };
}
