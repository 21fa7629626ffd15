import type { JSX } from "preact";
import { commands } from "../commands.ts";
import { groups, tree } from "../state/groups.ts";
import { CommandButton, counted, Empty } from "./parts.tsx";

export function Welcome(): JSX.Element {
  if (!groups.value) return <main class="welcome" />;
  const isNew = groups.value.every(({ server }) => server === "help");
  const { unread } = tree.value;
  return (
    <main class="welcome">
      {isNew ? (
        <Empty title="Welcome to tidings">
          <p>Start with a site or a feed that you like, or bring your feeds from another reader.</p>
          <CommandButton command={commands.add} class="primary">
            Add your first feed
          </CommandButton>
          <p>
            Mail and news come in from a terminal: <code>tidings add ~/mbox</code> or{" "}
            <code>tidings add nntp://HOST/GROUP</code>.
          </p>
        </Empty>
      ) : (
        <Empty title={unread > 0 ? counted(unread, "unread article") : "You have read everything"}>
          <p>
            Choose a group, or press <kbd>n</kbd> for the first with something unread. <kbd>h</kbd> lists the keys.
          </p>
          <CommandButton command={unread > 0 ? commands.best : commands.sync} class="primary">
            {unread > 0 ? "Show the best first" : "Get what is new"}
          </CommandButton>
        </Empty>
      )}
    </main>
  );
}
