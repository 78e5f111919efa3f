import { type RefObject, useLayoutEffect, useRef, useState } from "react";

const AT_BOTTOM_PX = 48;

interface FollowScroll {
  scroller: RefObject<HTMLDivElement | null>;
  /** Whether the reader has left the end, and there is something below. */
  away: boolean;
  /** Scrolls to the end and resumes following it. */
  follow(): void;
  /** Stops following the end. */
  hold(): void;
}

/** Keeps the end in view as it grows, until the reader scrolls up, selects text or opens something. */
export function useFollowScroll(endIsShown: boolean): FollowScroll {
  const scroller = useRef<HTMLDivElement>(null);
  const following = useRef(true);
  const [away, setAway] = useState(false);

  const canFollow = useRef(endIsShown);
  useLayoutEffect(() => {
    canFollow.current = endIsShown;
    following.current &&= endIsShown;
  }, [endIsShown]);

  useLayoutEffect(() => {
    const view = scroller.current as HTMLDivElement;
    const distance = (): number => view.scrollHeight - view.scrollTop - view.clientHeight;
    let lastTop = 0;
    function keepAtEnd(): void {
      if (following.current) view.scrollTop = view.scrollHeight;
      lastTop = view.scrollTop;
      setAway(!following.current && distance() > AT_BOTTOM_PX);
    }
    function onScroll(): void {
      if (view.scrollTop === lastTop) return;
      // Content that shrinks moves the view up too, but leaves it at the very end.
      if (view.scrollTop < lastTop) following.current &&= distance() < 2;
      else if (distance() < AT_BOTTOM_PX) following.current = canFollow.current;
      lastTop = view.scrollTop;
      setAway(!following.current && distance() > AT_BOTTOM_PX);
    }
    function holdIf(condition: unknown): void {
      if (condition) following.current = false;
    }
    const observer = new ResizeObserver(() => {
      onScroll();
      keepAtEnd();
    });
    observer.observe(view);
    observer.observe(view.firstElementChild as Element);
    const listeners = new AbortController();
    const options = { passive: true, signal: listeners.signal };
    view.addEventListener("scroll", onScroll, options);
    view.addEventListener("wheel", ({ deltaY }) => holdIf(deltaY < 0 && view.scrollTop > 0), options);
    view.addEventListener(
      "click",
      ({ target }) => holdIf((target as Element).closest("summary, [aria-expanded]") && view.scrollTop > 0),
      options,
    );
    document.addEventListener(
      "selectionchange",
      () => holdIf(!getSelection()?.isCollapsed && view.contains(getSelection()?.anchorNode ?? null)),
      options,
    );
    keepAtEnd();
    return () => {
      observer.disconnect();
      listeners.abort();
    };
  }, []);

  const [follow] = useState(() => (): void => {
    following.current = true;
    scroller.current?.scrollTo({ top: scroller.current.scrollHeight });
    setAway(false);
  });
  const [hold] = useState(() => (): void => {
    following.current = false;
  });
  return { scroller, away, follow, hold };
}
