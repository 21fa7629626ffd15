import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { isUnread } from "../actions.ts";
import { labelOf } from "../state/groups.ts";
import { chosenIndex, listState, loadMore, rows } from "../state/list.ts";
import { atArticle, go, linkTo, place } from "../state/place.ts";
import type { Row } from "../state/sources.ts";
import { Score, shortDate } from "./parts.tsx";

/** In rem. All rows of a list are equally high, so that only those in view need to exist. */
const HEIGHTS = { plain: 3.125, withSnippet: 4.25 };
const SPARE_ROWS = 10;
const LOAD_AHEAD = 80;
const DEEPEST_INDENT = 8;
const SIGNS = { deleted: "✕", tick: "★", dormant: "☾", expire: "⌛", reply: "↩", forward: "↪" };

export function Rows(): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(0);
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const height = Math.round(rem * (place.value.search === undefined ? HEIGHTS.plain : HEIGHTS.withSnippet));
  const first = Math.max(Math.floor(top / height) - SPARE_ROWS, 0);
  const last = first + Math.ceil(Math.max(screen.height, innerHeight) / height) + 2 * SPARE_ROWS;
  const [count, index] = [rows.value.length, chosenIndex.value];

  // The list is one stop for Tab, or the article could be reached only past every row.
  const stop = index >= first && index < last ? index : Math.min(Math.ceil(top / height), count - 1);

  useEffect(() => {
    if (last + LOAD_AHEAD > count) void loadMore();
  }, [last, count, listState.value]);

  useLayoutEffect(() => {
    const pane = box.current;
    if (!pane || index < 0 || pane.clientHeight === 0) return;
    // With the row after it, so that the reader sees what comes next.
    pane.scrollTop = Math.min(Math.max(pane.scrollTop, (index + 2) * height - pane.clientHeight), index * height);
    if (pane.contains(document.activeElement))
      pane.querySelector<HTMLElement>("[aria-current=true]")?.focus({ preventScroll: true });
  }, [index]);

  return (
    <div class="scroll" ref={box} onScroll={(event) => setTop(event.currentTarget.scrollTop)}>
      <ol class="rows" onKeyDown={moveFocus} style={{ height: `${count * height}px` }}>
        {rows.value.slice(first, last).map((row, offset) => (
          <li
            key={`${row.article.group} ${row.article.number}`}
            style={{ top: `${(first + offset) * height}px`, height: `${height}px` }}
            aria-posinset={first + offset + 1}
            aria-setsize={listState.value === "whole" ? count : -1}
          >
            <Line row={row} isOpen={first + offset === index} isStop={first + offset === stop} />
          </li>
        ))}
      </ol>
    </div>
  );
}

function moveFocus(event: KeyboardEvent): void {
  if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
  event.preventDefault();
  const item = (event.target as Element).closest("li");
  (event.key === "ArrowDown" ? item?.nextElementSibling : item?.previousElementSibling)?.querySelector("a")?.focus();
}

function Line({ row, isOpen, isStop }: { row: Row; isOpen: boolean; isStop: boolean }): JSX.Element {
  const { article, depth, repeats, snippet } = row;
  const { group, from, subject, date, score, marks } = article;
  const labels = marks.filter((mark) => mark.startsWith("label:")).map((mark) => mark.slice("label:".length));
  const byline = [from.name || from.address, group !== place.value.group && labelOf(group)].filter(Boolean).join(" · ");
  const open = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(atArticle(article));
  };
  return (
    <a
      class={`row ${isUnread(article) ? "unread" : "read"} ${repeats ? "repeats" : ""} ${depth > 0 ? "reply" : ""}`}
      style={{ "--depth": Math.min(depth, DEEPEST_INDENT) }}
      href={linkTo(atArticle(article))}
      aria-current={isOpen}
      tabIndex={isStop ? 0 : -1}
      onClick={open}
    >
      <span class="line">
        <span class="dot" role="img" aria-label={isUnread(article) ? "unread" : "read"} />
        <bdi class="subject">{subject || "(no subject)"}</bdi>
        {Object.entries(SIGNS).map(
          ([mark, sign]) =>
            marks.includes(mark) && (
              <span key={mark} class={`sign ${mark}`} role="img" aria-label={mark} title={mark}>
                {sign}
              </span>
            ),
        )}
        {score !== 0 && <Score value={score} />}
      </span>
      <span class="line small">
        <bdi class="name">{byline}</bdi>
        {labels.map((label) => (
          <span key={label} class="label">
            {label}
          </span>
        ))}
        <time dateTime={date ?? undefined}>{shortDate(date)}</time>
      </span>
      {snippet && <Snippet {...snippet} />}
    </a>
  );
}

function Snippet({ text, matches }: NonNullable<Row["snippet"]>): JSX.Element {
  // One line has little room, so it starts shortly before the first match.
  const start = Math.max((matches[0]?.[0] ?? 0) - 20, 0);
  const cuts = [start, ...matches.flat(), text.length];
  const pieces = cuts.slice(1).map((end, index) => text.slice(cuts[index], end));
  return (
    <span class="line small">
      <span class="name">
        {start > 0 && "…"}
        {pieces.map((piece, index) => (index % 2 === 1 ? <mark key={index}>{piece}</mark> : piece))}
      </span>
    </span>
  );
}
