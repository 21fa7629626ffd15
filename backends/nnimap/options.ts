import type { z } from "zod";
import type { OptionTools } from "../backend.ts";
import { loginKeys, type LoginOptions } from "../login.ts";
import { remoteKeys, textList, withPort, type RemoteOptions } from "../remote-options.ts";

export interface ImapOptions extends LoginOptions, RemoteOptions {
  subscribe: string[];
  /** The folders that each get a connection in IDLE. */
  watch: string[];
  /** How often IDLE is renewed, in milliseconds. */
  keepAlive: number;
}

export const IMAP_PORTS = { plain: 143, implicit: 993 };

/** RFC 2177: a server may drop a client that has been silent for 30 minutes. */
export const LONGEST_IDLE = 29 * 60_000;

export function imapOptions(tools: OptionTools): z.ZodType<ImapOptions> {
  const { z, duration } = tools;
  return z
    .strictObject({
      ...remoteKeys(tools),
      ...loginKeys(tools),
      tokenCommand: z.string().min(1).optional(),
      subscribe: textList(tools, 'a list of patterns such as ["*", "!Archive*"]').default(["*"]),
      watch: textList(tools, 'a list of folders such as ["INBOX"]').default(["INBOX"]),
      keepAlive: duration.refine((time) => time <= LONGEST_IDLE, "expected 29m or less").default(120_000),
    })
    .refine((given) => [given.password, given.passwordCommand, given.tokenCommand].filter(Boolean).length < 2, {
      path: ["passwordCommand"],
      error: 'give only one of "password", "passwordCommand" and "tokenCommand"',
    })
    .transform((given) => withPort(given, IMAP_PORTS));
}
