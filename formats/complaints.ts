import type { z } from "zod";

export interface Complaint {
  path: PropertyKey[];
  message: string;
}

/** What a schema found wrong, each with the key it concerns. No value is repeated: it could be a password. */
export function complaintsOf(error: z.ZodError): Complaint[] {
  return error.issues.flatMap((issue) => {
    if (issue.code === "unrecognized_keys")
      return issue.keys.map((key) => ({ path: [...issue.path, key], message: "unknown key" }));
    const message = issue.code === "invalid_key" ? (issue.issues[0]?.message ?? issue.message) : issue.message;
    const plain = message
      .replace(/^Invalid (input|option): /, "")
      .replace(/^expected .*, received undefined$/, "is missing");
    return [{ path: issue.path, message: plain }];
  });
}

export function printComplaint({ path, message }: Complaint): string {
  return path.length > 0 ? `${path.map(String).join(".")}: ${message}` : message;
}
