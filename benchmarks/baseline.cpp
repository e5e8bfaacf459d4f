// The baseline of compare.py: a QuickFIX acceptor that validates, stores and acknowledges.
// It has no book, no risk controls and no feed.

#include <quickfix/Application.h>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/SessionSettings.h>
#include <quickfix/SocketAcceptor.h>

#include <iostream>

struct Acknowledger : FIX::NullApplication {
    long reports = 0;

    void fromApp(const FIX::Message& request, const FIX::SessionID& session) noexcept override {
        const bool order = request.getHeader().getField(35) == "D";
        const std::string number = std::to_string(++reports), state = order ? "0" : "4";
        FIX::Message report;
        report.getHeader().setField(35, "8");
        for (int tag : {11, 38, 54, 55}) report.setField(tag, request.getField(tag));
        for (int tag : {17, 37}) report.setField(tag, number);
        for (int tag : {39, 150}) report.setField(tag, state);
        for (int tag : {6, 14, 20}) report.setField(tag, "0");
        report.setField(151, order ? request.getField(38) : "0");
        FIX::Session::sendToTarget(report, session);
    }
};

int main(int, char** arguments) {
    FIX::SessionSettings settings(arguments[1]);
    Acknowledger application;
    FIX::FileStoreFactory store(settings);
    FIX::SocketAcceptor acceptor(application, store, settings);
    acceptor.start();
    std::cout << "{\"fix\": " << settings.get().getString("SocketAcceptPort") << "}" << std::endl;
    for (;;) FIX::process_sleep(60);
}
