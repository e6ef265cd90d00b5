import { createTransport } from "nodemailer";
import { hostOf, type Destination } from "@/lib/alerts/channel";
import { alertmanagerBody, email, slackBody, webhookBody, type Notice } from "@/lib/alerts/messages";
import { Problem } from "@/lib/base/errors";

const TIMEOUT_MS = 10_000;
const BODIES = { webhook: webhookBody, slack: slackBody, alertmanager: alertmanagerBody };

const CAUSES: Record<string, string> = {
  ECONNREFUSED: "refused the connection. Check its address and port",
  ENOTFOUND: "is not a known host name",
  EDNS: "is not a known host name",
  TimeoutError: "did not answer in 10 s",
  ETIMEDOUT: "did not answer in 10 s",
  EAUTH: "refused the user name or password",
  EENVELOPE: "refused the sender or the recipients",
  ETLS: "did not agree on TLS. Check the channel's security setting",
  ESOCKET: "could not be reached, or its TLS failed. Check its address, port and security setting",
};

async function post(destination: Exclude<Destination, { kind: "email" }>, body: object): Promise<void> {
  const url = new URL(destination.url);
  const basic =
    url.username && `Basic ${Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString("base64")}`;
  const authorization = destination.bearerToken ? `Bearer ${destination.bearerToken}` : basic;
  url.username = url.password = "";
  if (destination.kind === "alertmanager")
    url.pathname = url.pathname.replace(/(\/api\/v2\/alerts)?\/*$/, "/api/v2/alerts");
  const headers = { "content-type": "application/json", ...(authorization && { authorization }) };
  const response = await fetch(url, {
    method: "POST",
    headers,
    body: JSON.stringify(body),
    redirect: "manual",
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  await response.body?.cancel();
  if (response.ok) return;
  const advice =
    response.status < 400 ? "Redirects are not followed: give the final URL." : "Check the URL and its token.";
  throw new Problem(`${url.host} answered with status ${response.status}. ${advice}`, { code: "unavailable" });
}

async function mail(
  { host, port, security, user, password, from, to }: Extract<Destination, { kind: "email" }>,
  message: object,
): Promise<void> {
  const transport = createTransport({
    host,
    port,
    secure: security === "tls",
    requireTLS: security === "starttls",
    ignoreTLS: security === "none",
    auth: user ? { user, pass: password } : undefined,
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  });
  await transport.sendMail({ from, to, ...message }).finally(() => transport.close());
}

/** Sends notices as one message, or throws a Problem that holds no secret. Links in it begin with `baseUrl`. */
export async function sendNotices(destination: Destination, notices: Notice[], baseUrl: string): Promise<void> {
  try {
    if (destination.kind === "email") await mail(destination, email(notices, baseUrl));
    else await post(destination, BODIES[destination.kind](notices, baseUrl, Date.now()));
  } catch (error) {
    if (error instanceof Problem) throw error;
    // Only the code is repeated: a library's message may quote the URL or the password.
    const { code, name, cause } = error as { code?: unknown; name: string; cause?: { code?: string } };
    const known = cause?.code ?? (typeof code === "string" ? code : name);
    throw new Problem(`${hostOf(destination)} ${CAUSES[known] ?? `could not be sent to (${known})`}.`, {
      code: "unavailable",
    });
  }
}
