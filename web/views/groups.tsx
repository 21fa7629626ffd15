import { signal } from "@preact/signals";
import type { JSX, TargetedSubmitEvent } from "preact";
import type { Group } from "../../client/client.ts";
import { commands } from "../commands.ts";
import { openDialog } from "../state/dialog.ts";
import { groups, labelOf, nameOf, status, tree, type Branch } from "../state/groups.ts";
import { connected } from "../state/live.ts";
import { go, linkTo, place } from "../state/place.ts";
import { CommandButton, counted } from "./parts.tsx";

const FOLDED = "tidings.folded";
const JOBS = { sync: "Fetching", score: "Scoring", download: "Downloading", index: "Indexing" };

const folded = signal(new Set(JSON.parse(localStorage.getItem(FOLDED) ?? "[]") as string[]));

function fold(path: string): void {
  const paths = new Set(folded.value);
  if (!paths.delete(path)) paths.add(path);
  localStorage.setItem(FOLDED, JSON.stringify([...paths]));
  folded.value = paths;
}

export function GroupsPane(): JSX.Element {
  return (
    <nav class="pane groups" aria-label="Groups">
      <header>
        <a class="brand" href="#">
          tidings
        </a>
        <CommandButton command={commands.sync}>Sync</CommandButton>
        <CommandButton command={commands.drafts}>Write</CommandButton>
        <CommandButton command={commands.add}>Add</CommandButton>
      </header>
      <SearchBox />
      <div class="scroll">
        <a class="group" href={linkTo({ best: "" })} aria-current={place.value.best !== undefined}>
          <span class="name">Best unread</span>
        </a>
        <Branches branch={tree.value} />
      </div>
      <footer>
        <StatusLine />
        <div class="buttons">
          <CommandButton command={commands.arrange}>Arrange</CommandButton>
          <CommandButton command={commands.browse}>Browse</CommandButton>
          <CommandButton command={commands.rules}>Rules</CommandButton>
          <CommandButton command={commands.help}>Keys</CommandButton>
        </div>
      </footer>
    </nav>
  );
}

function SearchBox(): JSX.Element {
  const submit = (event: TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const input = event.currentTarget.querySelector("input");
    input?.blur();
    if (input?.value.trim()) go({ search: input.value.trim() });
  };
  return (
    <form role="search" onSubmit={submit}>
      <input
        key={place.value.search}
        type="search"
        aria-label="Search"
        placeholder="Search everything"
        defaultValue={place.value.search}
        onKeyDown={(event) => event.key === "Escape" && event.currentTarget.blur()}
      />
    </form>
  );
}

function Branches({ branch }: { branch: Branch }): JSX.Element {
  return (
    <ul>
      {branch.groups.map((group) => (
        <GroupLine key={group.id} group={group} />
      ))}
      {branch.branches.map((below) => (
        <li key={below.path}>
          <button class="topic" aria-expanded={!folded.value.has(below.path)} onClick={() => fold(below.path)}>
            <span class="name">{below.path.split("/").at(-1)}</span>
            <span class="count">{below.unread > 0 && below.unread.toLocaleString()}</span>
          </button>
          {!folded.value.has(below.path) && <Branches branch={below} />}
        </li>
      ))}
    </ul>
  );
}

function GroupLine({ group }: { group: Group }): JSX.Element {
  const { id, unread, error } = group;
  return (
    <li>
      <a
        class={`group ${unread > 0 ? "" : "done"}`}
        href={linkTo({ group: id })}
        title={error ?? id}
        aria-current={place.value.group === id}
      >
        <span class="name">{nameOf(group)}</span>
        {error && (
          <span class="bad" role="img" aria-label="has a problem">
            ⚠
          </span>
        )}
        <span class="count">{unread > 0 && unread.toLocaleString()}</span>
      </a>
    </li>
  );
}

function StatusLine(): JSX.Element {
  const [text, isBad] = describeStatus();
  return (
    <button
      class={`status ${isBad ? "bad" : ""}`}
      title="Show how the sources are doing"
      onClick={openDialog("status")}
    >
      {text}
    </button>
  );
}

function describeStatus(): [text: string, isBad: boolean] {
  if (!connected.value) return ["The daemon is away. Trying again…", true];
  const { jobs = [], unplugged, servers = {}, scoring } = status.value ?? {};
  const [job] = jobs;
  if (job)
    return [
      `${JOBS[job.kind]} ${job.group ? labelOf(job.group) : "articles"}${job.total ? `, ${Math.round((100 * job.done) / job.total)}%` : "…"}`,
      false,
    ];
  if (unplugged) return ["Unplugged: showing what is stored", false];
  const offline = Object.entries(servers).filter(([, { state }]) => state === "offline");
  if (offline.length > 0) return [`Cannot reach ${offline.map(([name]) => name).join(", ")}`, true];
  const failing =
    Object.values(servers).filter(({ error }) => error).length ||
    (groups.value ?? []).filter(({ error }) => error).length;
  if (failing > 0) return [`Trouble with ${counted(failing, "source")}`, true];
  return scoring?.problems.length
    ? [`Trouble with ${counted(scoring.problems.length, "rule")}`, true]
    : ["Up to date", false];
}
