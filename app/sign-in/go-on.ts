/** Both the sign-in's reply and the session that is read after it say to go on, and the second would abort the first. */
let leaving = false;

/** Only within this site: anyone can write a link to this page. */
export function goOn(): void {
  if (leaving) return;
  leaving = true;
  const { origin, search } = window.location;
  const next = new URLSearchParams(search).get("next") ?? "/";
  const target = URL.canParse(next, origin) ? new URL(next, origin) : null;
  window.location.replace(target?.origin === origin && target.pathname !== "/sign-in" ? target.href : "/");
}
