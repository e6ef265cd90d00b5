import { useCallback, useState, type RefCallback } from "react";

const UNSEEN_DELAY_MS = 400;

/** The width to draw at: 0 until it is known, and for a moment longer off the screen, so that what is on it comes first. */
export function useWidthPx(): [number, RefCallback<HTMLElement>] {
  const [widthPx, setWidthPx] = useState(0);
  const follow = useCallback((element: HTMLElement) => {
    const observer = new ResizeObserver(() => setWidthPx(element.clientWidth));
    const isSeen = element.getBoundingClientRect().top < window.innerHeight;
    // The observer alone would answer a frame later.
    if (isSeen) setWidthPx(element.clientWidth);
    const timer = setTimeout(() => observer.observe(element), isSeen ? 0 : UNSEEN_DELAY_MS);
    return () => {
      clearTimeout(timer);
      observer.disconnect();
    };
  }, []);
  return [widthPx, follow];
}
