import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Draft } from "../../client/drafts.ts";
import { commands } from "../commands.ts";
import { edit } from "../state/draft.ts";
import { gather } from "../state/gather.ts";
import { daemon } from "../state/session.ts";
import { CommandButton, shortDate } from "../views/parts.tsx";
import { Dialog, useLoaded, useTask } from "./dialog.tsx";

export function Drafts(): JSX.Element {
  const task = useTask();
  const [edition, setEdition] = useState(0);
  const { drafts } = daemon();
  const { value: all, problem } = useLoaded(
    // A refused draft is in both lists.
    async () => [
      ...(await gather(drafts.queue())).filter(({ state }) => state !== "refused"),
      ...(await gather(drafts.list())),
    ],
    [edition],
  );
  const action = (label: string, work: () => Promise<unknown>): JSX.Element => (
    <button onClick={() => task.run(() => work().then(() => setEdition(edition + 1)))}>{label}</button>
  );
  const actions = (draft: Draft): JSX.Element[] => {
    const { id, state } = draft;
    if (state === "draft" || state === "refused")
      return [action("Edit", async () => edit(draft)), action("Discard", () => drafts.discard(id))];
    if (state === "held")
      return [
        action("It arrived", () => drafts.decide(id, "arrived")),
        action("Send again", () => drafts.decide(id, "resend")),
      ];
    return state === "queued" ? [action("Cancel", () => drafts.cancel(id))] : [];
  };
  return (
    <Dialog title="Drafts and the queue" wide>
      {task.problem}
      <table>
        <tbody>
          {all?.map((draft) => (
            <tr key={draft.id}>
              <td class="grow">
                {draft.headers.subject || "(no subject)"}
                <div class="count">
                  {[
                    draft.headers.to || draft.headers.newsgroups,
                    draft.state,
                    draft.sendAt && `until ${shortDate(draft.sendAt)}`,
                  ]
                    .filter(Boolean)
                    .join(" · ")}
                </div>
                <div class="bad">{draft.error}</div>
              </td>
              {actions(draft).map((button, index) => (
                <td key={index}>{button}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <p class="hint">{problem ?? (all?.length === 0 && "There are no drafts, and nothing waits to be sent.")}</p>
      <CommandButton command={commands.write} class="primary">
        New message
      </CommandButton>
    </Dialog>
  );
}
