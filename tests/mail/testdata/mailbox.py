"""Serves SMTP on the listening socket 3, and prints each letter as a line of JSON.

Usage: mailbox.py plain|starttls|smtps [CERTIFICATE KEY]
"""
import asyncio
import email
import email.policy
import json
import socket
import ssl
import sys

from aiosmtpd.smtp import SMTP, AuthResult

mode = sys.argv[1]


class Mailbox:
    deferred = False

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("gone@"):
            return "550 no such user"
        if address.startswith("busy@") and not self.deferred:
            self.deferred = True
            return "451 try later"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        letter = email.message_from_bytes(envelope.content, policy=email.policy.default)
        headers = "".join(f"{name}: {value}\n" for name, value in letter.items())
        print(json.dumps({"from": envelope.mail_from, "to": " ".join(envelope.rcpt_tos), "text": headers + letter.get_content()}), flush=True)
        return "250 OK"


def check(server, session, envelope, mechanism, given):
    if (given.login, given.password) == (b"archive", b"right p@ss"):
        return AuthResult(success=True)
    return AuthResult(success=False, handled=False, message=f"535 {given.password.decode()} is wrong")


async def main():
    mailbox, tls, options = Mailbox(), None, {}
    if mode != "plain":
        tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        tls.load_cert_chain(*sys.argv[2:])
        options = {"authenticator": check, "auth_required": True, "auth_require_tls": mode == "starttls"}
    if mode == "starttls":
        options, tls = options | {"tls_context": tls, "require_starttls": True}, None
    server = await asyncio.get_running_loop().create_server(
        lambda: SMTP(mailbox, hostname="localhost", **options), sock=socket.socket(fileno=3), ssl=tls)
    await server.serve_forever()


asyncio.run(main())
