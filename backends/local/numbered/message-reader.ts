import { findBody } from "../../../formats/head.ts";
import { parseOverview } from "../../../formats/overview.ts";
import type { ReadMessage } from "../../backend.ts";
import { contentHash } from "../content-hash.ts";
import { isMissing } from "../file-error.ts";
import { newSpace } from "../folders/message-file.ts";
import { keyOf, messageIdentity, numberInKey, readArticleFile } from "./article-files.ts";

const space = newSpace();

export function openReader(folder: string): ReadMessage {
  return ({ key, locator, messageId, bytes }) => {
    const number = numberInKey(key);
    try {
      const { message } = readArticleFile(folder, number, space);
      if (message.length === bytes && hasId(message, messageId)) return message;
      // The hash is quicker than the head, which need only be parsed for a message that was edited.
      const isUnchanged = Boolean(locator) && contentHash(message).startsWith(locator ?? "");
      return isUnchanged || keyOf(number, messageIdentity(parseOverview(message))) === key ? message : null;
    } catch (error) {
      if (isMissing(error)) return null;
      throw error;
    }
  };
}

function hasId(message: Buffer, messageId: string): boolean {
  const at = message.indexOf(messageId);
  const isInHead = at > 0 && at < findBody(message).headEnd;
  return isInHead && /\nmessage-id: $/i.test(message.toString("latin1", Math.max(at - 13, 0), at));
}
