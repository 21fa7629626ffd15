import type { z } from "zod";
import type { OptionTools } from "../backend.ts";
import { loginKeys, type LoginOptions } from "../login.ts";
import { remoteKeys, textList, withPort, type RemoteOptions } from "../remote-options.ts";

export interface NntpOptions extends LoginOptions, RemoteOptions {
  subscribe: string[];
  firstFetch: number;
  connections: number;
}

export function nntpOptions(tools: OptionTools): z.ZodType<NntpOptions> {
  const { z } = tools;
  return z
    .strictObject({
      ...remoteKeys(tools),
      ...loginKeys(tools),
      subscribe: textList(tools, 'a list of patterns such as ["comp.lang.*"]').default([]),
      firstFetch: z.int().min(1).default(10_000),
      connections: z.int().min(1).max(50).default(3),
    })
    .refine(({ password, passwordCommand }) => password === undefined || passwordCommand === undefined, {
      path: ["passwordCommand"],
      error: 'give either "password" or "passwordCommand"',
    })
    .transform((given) => withPort(given, { plain: 119, implicit: 563 }));
}
