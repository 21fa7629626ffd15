import type { ComponentChildren, JSX } from "preact";
import { useMemo } from "preact/hooks";
import { counted } from "./parts.tsx";

/** A shorter quote is context for the answer, and starts open. */
const FOLDED_FROM = 6;
const LINK = /(https?:\/\/[^\s<>"]{0,2000}[^\s<>".,;:!?)\]'])/;

interface Passage {
  kind: "own" | "quote" | "signature";
  lines: string[];
}

export function TextBody({ text }: { text: string }): JSX.Element {
  const shown = useMemo(() => passagesOf(text).map(showPassage), [text]);
  return <div class={`text ${isLaidOut(text) ? "fixed" : ""}`}>{shown}</div>;
}

/** Patches, tables and drawings need every character to be equally wide. */
function isLaidOut(text: string): boolean {
  return /^(diff |@@ |\+\+\+ )/m.test(text) || (text.slice(0, 20_000).match(/\S( {3,40}|\t)\S/g)?.length ?? 0) > 3;
}

function passagesOf(text: string): Passage[] {
  const passages: Passage[] = [];
  for (const line of text.trimEnd().split("\n")) {
    const last = passages.at(-1);
    const kind = line === "-- " || last?.kind === "signature" ? "signature" : line.startsWith(">") ? "quote" : "own";
    if (last?.kind === kind) last.lines.push(line);
    else passages.push({ kind, lines: [line] });
  }
  return passages;
}

function showPassage({ kind, lines }: Passage, index: number): JSX.Element {
  if (kind !== "quote") {
    return (
      <pre key={index} class={kind} dir="auto">
        {withLinks(`${lines.join("\n")}\n`)}
      </pre>
    );
  }
  return (
    <details key={index} class="quote" open={lines.length < FOLDED_FROM}>
      <summary>{counted(lines.length, "quoted line")}</summary>
      <pre dir="auto">{withLinks(lines.map((line) => line.replace(/^> ?/, "")).join("\n"))}</pre>
    </details>
  );
}

function withLinks(text: string): ComponentChildren {
  return text.split(LINK).map((piece, index) =>
    index % 2 === 0 ? (
      piece
    ) : (
      <a key={index} href={piece} target="_blank" rel="noopener noreferrer">
        {piece}
      </a>
    ),
  );
}
