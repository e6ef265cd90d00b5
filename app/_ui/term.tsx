"use client";
import { useId, useRef, type MouseEvent, type ReactNode, type SyntheticEvent } from "react";
import { GLOSSARY } from "./glossary";
import styles from "./messages.module.css";

const MARGIN_PX = 8;

type TermProps = { children: ReactNode } & ({ of: keyof typeof GLOSSARY } | { means: string });

/** A term of art, explained on hover, focus or touch: `of` names an entry of the glossary, `means` gives a line. */
export function Term(props: TermProps): ReactNode {
  const id = useId();
  const tip = useRef<HTMLSpanElement>(null);
  function show({ currentTarget }: SyntheticEvent): void {
    if (!tip.current) return;
    tip.current.togglePopover(true);
    const { left, top, bottom } = currentTarget.getBoundingClientRect();
    const { offsetWidth, offsetHeight, style } = tip.current;
    style.left = `${Math.max(MARGIN_PX, Math.min(left, window.innerWidth - offsetWidth - MARGIN_PX))}px`;
    style.top = `${bottom + offsetHeight > window.innerHeight ? top - offsetHeight : bottom}px`;
  }
  const hide = (): unknown => tip.current?.togglePopover(false);
  // Inside a label or a summary, asking what a word means must not also press that.
  function explain(event: MouseEvent): void {
    event.preventDefault();
    show(event);
  }
  return (
    <span onMouseLeave={hide}>
      <button
        type="button"
        className={styles.term}
        aria-describedby={id}
        onMouseEnter={show}
        onFocus={show}
        onClick={explain}
        onBlur={hide}
      >
        {props.children}
      </button>
      <span ref={tip} id={id} role="tooltip" popover="auto" className={styles.tip}>
        {"of" in props ? GLOSSARY[props.of] : props.means}
      </span>
    </span>
  );
}
