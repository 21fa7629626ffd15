import type { JSX } from "preact";
import type { Article } from "../../client/client.ts";
import { threadStateOf } from "../actions.ts";
import { commands } from "../commands.ts";
import { article, articleProblem, current, download, loadArticle } from "../state/article.ts";
import { attempt } from "../state/notice.ts";
import { chosen, linkTo, place, withoutArticle } from "../state/place.ts";
import { daemon } from "../state/session.ts";
import { HtmlBody } from "./html-body.tsx";
import { CommandButton, counted, Empty, Score } from "./parts.tsx";
import { TextBody } from "./text-body.tsx";

const OUTSIDE = { target: "_blank", rel: "noopener noreferrer" };

export function ArticlePane(): JSX.Element {
  const open = article.value;
  return (
    <main class="pane article" aria-label="Article">
      {chosen.value && <Toolbar marks={current.value?.marks ?? []} />}
      {open ? (
        <div class="scroll" key={`${open.group} ${open.number}`}>
          <article>
            <Heading {...open} />
            {open.blockedImages > 0 && (
              <button class="banner" onClick={() => void loadArticle({ images: true })}>
                Load {counted(open.blockedImages, "remote image")}
              </button>
            )}
            {open.html === null ? (
              <TextBody text={open.text} />
            ) : (
              <HtmlBody html={open.html} withImages={open.withImages} />
            )}
            <Attachments {...open} />
            <div class="fields answers">
              <CommandButton command={commands.replyQuoting}>Reply</CommandButton>
              <CommandButton command={commands.followUpQuoting}>Reply to all</CommandButton>
              <CommandButton command={commands.forward}>Forward</CommandButton>
            </div>
          </article>
        </div>
      ) : (
        <Absent />
      )}
    </main>
  );
}

function Toolbar({ marks }: { marks: string[] }): JSX.Element {
  return (
    <header class="toolbar">
      <a class="back" href={linkTo(withoutArticle(place.value))} aria-label="Back to the list">
        ‹
      </a>
      <CommandButton command={commands.up}>Previous</CommandButton>
      <CommandButton command={commands.next}>Next</CommandButton>
      <span class="gap" />
      <CommandButton command={commands.unread}>{marks.includes("read") ? "Unread" : "Read"}</CommandButton>
      <CommandButton command={commands.tick} pressed={marks.includes("tick")}>
        Tick
      </CommandButton>
      <CommandButton command={commands.dormant} pressed={marks.includes("dormant")}>
        Dormant
      </CommandButton>
      <span class="gap" />
      <CommandButton command={commands.raise}>Raise</CommandButton>
      <CommandButton command={commands.lower}>Lower</CommandButton>
      <CommandButton command={commands.mute} pressed={threadStateOf(current.value?.score ?? 0) === "muted"}>
        Mute thread
      </CommandButton>
    </header>
  );
}

function Heading({ subject, from, to, cc, date, link, score, provisional, headers, problems }: Article): JSX.Element {
  return (
    <header>
      <h1 dir="auto">
        {link ? (
          <a href={link} {...OUTSIDE}>
            {subject || "(no subject)"}
          </a>
        ) : (
          subject || "(no subject)"
        )}
      </h1>
      <p class="byline">
        <bdi class="author">{from.name || from.address}</bdi>
        {from.name && from.address && <bdi>{from.address}</bdi>}
        {date && (
          <time dateTime={date}>
            {new Date(date).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" })}
          </time>
        )}
        <CommandButton command={commands.why} class="link">
          {(score !== 0 || provisional) && <Score value={score} />} Why this score?
        </CommandButton>
      </p>
      <details class="headers">
        <summary>{to ? `To ${[to, cc].filter(Boolean).join(", ")}` : "Headers"}</summary>
        <pre>{headers.map(({ name, value }) => `${name}: ${value}`).join("\n")}</pre>
      </details>
      {problems.map((problem) => (
        <p key={problem} class="banner bad">
          {problem}
        </p>
      ))}
    </header>
  );
}

function Attachments({ group, number, attachments }: Article): JSX.Element | null {
  if (attachments.length === 0) return null;
  return (
    <ul class="attachments" aria-label="Attachments">
      {attachments.map(({ filename, bytes, remote, url }, index) => (
        <li key={url}>
          {remote ? (
            <a href={url} {...OUTSIDE}>
              {filename}
            </a>
          ) : (
            <button
              class="link"
              onClick={() => attempt(() => download(filename, daemon().attachment(group, number, index + 1)))}
            >
              {filename}
            </button>
          )}{" "}
          {bytes > 0 && (
            <span class="count">{bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} KB` : `${(bytes / 1e6).toFixed(1)} MB`}</span>
          )}
        </li>
      ))}
    </ul>
  );
}

function Absent(): JSX.Element {
  if (articleProblem.value) {
    return (
      <Empty title="This article cannot be shown">
        <p role="alert">{articleProblem}</p>
        <button onClick={() => void loadArticle()}>Try again</button>
      </Empty>
    );
  }
  return (
    <div class="empty">
      {!chosen.value && (
        <p>
          Choose an article, or press <kbd>Space</kbd> to read on. <kbd>h</kbd> lists the keys.
        </p>
      )}
    </div>
  );
}
