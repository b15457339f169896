"""A site with a client and an operator, and what each of them has been mailed."""

from tests.helpers import weibull_speeds

CLIENT, OPERATOR = "client@example.org", "ops@example.org"


def serve_client(station, post, more="", height=10, **others):
    settings = f'recipients = "{CLIENT}"\nheight = {height}\n{more}'
    station.configure(settings, top=post.settings(alert_to=f'"{OPERATOR}"'), **others)


def drop_month(station, month, c=6, year=2021, days=None, first=1):
    length = days or [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1] - first + 1
    start = f"{year}-{month:02}-{first:02}"
    speeds = weibull_speeds(24 * length, c=c, seed=year + 31 * month + first)
    return station.drop(f"{start}.csv", speeds, start)


def subjects(post, to=CLIENT):
    return [str(message["Subject"]) for message in post.to(to)]


def periods(post, to=CLIENT):
    return [next(each.iter_attachments()).get_filename()[-12:-5] for each in post.to(to)]


def last_text(post, to=CLIENT):
    return " ".join(post.to(to)[-1].get_body(["plain"]).get_content().split())
