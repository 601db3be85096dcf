"""Runs a campaign through gRPC alone, and prints its findings.

Generate the stubs, then give a coordinator and an APK:

    python -m grpc_tools.protoc -I proto --python_out=. --grpc_python_out=. proto/sidetrip/v1/*.proto
    PYTHONPATH=. python examples/client.py 127.0.0.1:7470 app.apk 5000
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import grpc
from sidetrip.v1 import campaign_pb2 as api
from sidetrip.v1 import campaign_pb2_grpc, settings_pb2


def pieces(apk: Path) -> Iterator[api.UploadAppRequest]:
    with apk.open("rb") as file:
        while data := file.read(1 << 20):
            yield api.UploadAppRequest(file_name=apk.name, data=data)


def main(address: str, apk: Path, max_events: int) -> None:
    service = campaign_pb2_grpc.CampaignServiceStub(grpc.insecure_channel(address))
    app = service.UploadApp(pieces(apk))
    settings = settings_pb2.Settings(max_events=max_events)
    campaign = service.StartCampaign(api.StartCampaignRequest(app_id=app.app_id, settings=settings)).campaign
    for update in service.WatchCampaign(api.WatchCampaignRequest(campaign_id=campaign.id)):
        campaign = update.campaign
    print(api.CampaignState.Name(campaign.state), campaign.stats.mutants_run, "mutants")
    for finding in service.ListFindings(api.ListFindingsRequest(campaign_id=campaign.id)).findings:
        print(finding.id, api.FindingStatus.Name(finding.status), finding.title)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]))
