"use client";
import { Check, Copy } from "lucide-react";
import { Fragment, useRef, useState, type ReactNode } from "react";
import { Button } from "./button";
import styles from "./messages.module.css";

export function CodeBlock({ title, code }: { title: string; code: string }): ReactNode {
  const text = useRef<HTMLPreElement>(null);
  const [copied, setCopied] = useState(false);
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(code);
      setCopied(true);
    } catch {
      // Over plain HTTP there is no clipboard API.
      if (text.current) window.getSelection()?.selectAllChildren(text.current);
      setCopied(document.execCommand("copy"));
    }
  }
  return (
    <figure className={styles.code}>
      <figcaption>
        {title}
        <Button small variant="quiet" icon={copied ? Check : Copy} onClick={copy} onBlur={() => setCopied(false)}>
          <span aria-live="polite">{copied ? "Copied" : "Copy"}</span>
        </Button>
      </figcaption>
      <pre ref={text} tabIndex={0}>
        {code.split("\n").map((line, index) => (
          <Fragment key={index}>
            {index > 0 && "\n"}
            <span>{line}</span>
          </Fragment>
        ))}
      </pre>
    </figure>
  );
}
