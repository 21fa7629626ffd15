import type { JSX } from "preact";
import { commands } from "../commands.ts";
import { openDialog } from "../state/dialog.ts";
import { currentGroup, labelOf } from "../state/groups.ts";
import { listProblem, listState, loadList, newcomers, rows, tally } from "../state/list.ts";
import { go, listKey, place, withoutArticle, type Place } from "../state/place.ts";
import { Choice, CommandButton, counted, Empty } from "./parts.tsx";
import { Rows } from "./rows.tsx";

const SHOWS = { unread: "Unread", all: "All", tick: "Ticked", dormant: "Dormant", hidden: "All and hidden" };
const SORTS = {
  "-date": "Newest",
  date: "Oldest",
  "-score": "Best",
  number: "By number",
  from: "By author",
  subject: "By subject",
};
const SEARCH_SORTS = { "-date": "Newest", date: "Oldest", "-score": "Best", relevance: "Most relevant" };

const change = (fields: Place): void => go({ ...withoutArticle(place.value), ...fields });
const reload = (): void => void loadList({ keep: true });

export function ListPane(): JSX.Element {
  const { group, search } = place.value;
  const title = search === undefined ? (group === undefined ? "Best unread" : labelOf(group)) : `“${search}”`;
  const { unread, error } = currentGroup.value ?? {};
  const count =
    tally.value === undefined
      ? unread !== undefined && `${unread.toLocaleString()} unread`
      : counted(tally.value.total, "result");
  return (
    <section class="pane list" aria-label="Articles">
      <header>
        <a class="back" href="#" aria-label="Back to the groups">
          ‹
        </a>
        <h1>{title}</h1>
        <span class="count">{count}</span>
      </header>
      <Controls />
      {error && <p class="banner bad">{error}</p>}
      {tally.value?.complete === false && (
        <button class="banner" onClick={reload}>
          Some articles are still being indexed. Search again
        </button>
      )}
      {listProblem.value && rows.value.length > 0 && (
        <button class="banner bad" onClick={reload}>
          The list is not whole. {listProblem} Try again
        </button>
      )}
      {newcomers.value > 0 && (
        <button class="banner" onClick={reload}>
          Show {counted(newcomers.value, "new article")}
        </button>
      )}
      {rows.value.length > 0 ? <Rows key={listKey.value} /> : <Nothing />}
    </section>
  );
}

function Controls(): JSX.Element {
  const { group, search, show = "unread", sort = "-date", flat } = place.value;
  return (
    <div class="toolbar">
      {group !== undefined && (
        <>
          <Choice label="Show" value={show} options={SHOWS} onChange={(value) => change({ show: value })} />
          <Choice label="Order" value={sort} options={SORTS} onChange={(value) => change({ sort: value })} />
          <button
            aria-pressed={flat === undefined}
            onClick={() => change({ flat: flat === undefined ? "" : undefined })}
          >
            Threads
          </button>
          <CommandButton command={commands.catchUp}>Catch up</CommandButton>
        </>
      )}
      {search !== undefined && (
        <>
          <Choice label="Order" value={sort} options={SEARCH_SORTS} onChange={(value) => change({ sort: value })} />
          <button onClick={openDialog("save-search")}>Save as a group</button>
        </>
      )}
      <CommandButton command={commands.undo}>Undo</CommandButton>
    </div>
  );
}

function Nothing(): JSX.Element {
  const { group, search, show = "unread" } = place.value;
  if (listState.value === "loading") return <div class="empty" aria-busy="true" />;
  if (listProblem.value) {
    return (
      <Empty title={search === undefined ? "This list cannot be shown" : "That search did not work"}>
        <p role="alert">{listProblem}</p>
      </Empty>
    );
  }
  if (search !== undefined) {
    return (
      <Empty title="Nothing found">
        <p>
          Try fewer words, or the start of one: <code>glaz*</code>. Fields narrow a search:{" "}
          <code>from:ada since:2024-03-01</code>.
        </p>
      </Empty>
    );
  }
  const hasOthers = group !== undefined && show !== "all" && show !== "hidden" && currentGroup.value?.total !== 0;
  return (
    <Empty
      title={
        currentGroup.value?.total === 0
          ? "No articles yet"
          : show === "unread"
            ? "Nothing is unread"
            : "No such articles"
      }
    >
      {hasOthers ? (
        <button onClick={() => change({ show: "all" })}>Show all articles</button>
      ) : (
        <CommandButton command={commands.sync}>Get what is new</CommandButton>
      )}
    </Empty>
  );
}
