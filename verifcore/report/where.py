"""The report's tables by domain, and its ETS_local."""

from verifcore.figures import regions
from verifcore.figures.blocks import Html, sentences, tag
from verifcore.figures.places import chance_table
from verifcore.paper.footer import focus_stated
from verifcore.paper.subject import Subject
from verifcore.results.contrast import local_chance, thin_or_empty, why_domains_differ


def where_it_is_good(subject: Subject) -> list[Html]:
    """Nothing for one domain without score maps."""
    domains, threshold = subject.domains, subject.threshold
    content = []
    if domains:
        for point in subject.points:
            points = domains.points(point.model, threshold)
            content += [tag("h3", point.model), regions.scores_table(points)]
            content += [sentences(why_domains_differ(points))] if len(points) == 2 else []
        content.append(sentences(thin_or_empty(points, domains.empty)))
    if "ets_local" in subject.result:
        content += [tag("h3", f"ETS_local · {subject.domain}"), chance_table(subject.points)]
        content.append(tag("p", local_chance(), cls="vc-small"))
    about = tag("p", focus_stated(subject), cls="vc-small")
    return [about, *content] if content else []
