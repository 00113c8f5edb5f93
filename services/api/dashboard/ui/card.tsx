/** The frame of every panel, and the states that any answer can be in. */
import type { ComponentChildren, VNode } from 'preact';
import { useId } from 'preact/hooks';
import type { Answer } from '../server/answer.ts';

interface CardProps {
  title: string;
  /** Beside the title. */
  aside?: ComponentChildren;
  id?: string;
  class?: string;
  children: ComponentChildren;
}

export function Card({ title, aside, id, class: kind = '', children }: CardProps): VNode {
  const heading = useId();
  return (
    <section id={id} class={`card ${kind}`} aria-labelledby={heading}>
      <header>
        <h2 id={heading}>{title}</h2>
        {aside}
      </header>
      {children}
    </section>
  );
}

interface ShowProps<T> {
  answer: Answer<T>;
  /** For a result that is null or an empty list. */
  empty: ComponentChildren;
  children: (result: NonNullable<T>) => ComponentChildren;
}

export function Show<T>({ answer, empty, children }: ShowProps<T>): VNode {
  const { result, error, stale = false } = answer;
  if (error !== undefined) return <p class="notice failed">{error}</p>;
  if (result === undefined) return <p class="notice loading">Loading…</p>;
  if (result === null || (Array.isArray(result) && result.length === 0)) {
    return <Empty>{empty}</Empty>;
  }
  return (
    <div class="answer" aria-busy={stale}>
      {children(result)}
    </div>
  );
}

export function Empty({ children }: { children: ComponentChildren }): VNode {
  return (
    <p class="notice">
      <span>{children}</span>
    </p>
  );
}

export function partOf<T, Part>(answer: Answer<T>, pick: (result: T) => Part): Answer<Part> {
  const { result } = answer;
  return { ...answer, result: result == null ? (result as null | undefined) : pick(result) };
}

/** Large figures, each under its name. */
export function Figures({ of }: { of: Record<string, string> }): VNode {
  return (
    <dl class="figures">
      {Object.entries(of).map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
