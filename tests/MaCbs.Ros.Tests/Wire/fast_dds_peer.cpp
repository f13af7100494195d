// A ROS 2 peer that shares no code with us: Fast DDS on loopback, with the fields spelled out for Fast CDR.
// Usage: fast_dds_peer DOMAIN NAMESPACE
// It latches three maps: a little-endian one, one cut short and a big-endian one. It prints the first timed plan that it
// gets. Then, for each character of its standard input, it asks to cancel robot_01 with no header, as rmw_fastrtps does.
#include <fastcdr/Cdr.h>
#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.h>
#include <fastrtps/utils/IPLocator.h>

#include <iostream>

using namespace eprosima::fastdds::dds;
using eprosima::fastcdr::Cdr;
using eprosima::fastcdr::FastBuffer;
namespace rtps = eprosima::fastrtps::rtps;
using Bytes = std::vector<char>;

struct BytesType : TopicDataType {
    explicit BytesType(const char* name) {
        setName(name);
        m_typeSize = 1 << 20;
        m_isGetKeyDefined = false;
        auto_fill_type_object(false);
        auto_fill_type_information(false);
    }
    bool serialize(void* data, rtps::SerializedPayload_t* payload) override {
        auto& bytes = *static_cast<Bytes*>(data);
        std::copy(bytes.begin(), bytes.end(), payload->data);
        payload->length = bytes.size();
        return true;
    }
    bool deserialize(rtps::SerializedPayload_t* payload, void* data) override {
        static_cast<Bytes*>(data)->assign(payload->data, payload->data + payload->length);
        return true;
    }
    std::function<uint32_t()> getSerializedSizeProvider(void* data) override {
        return [data] { return static_cast<Bytes*>(data)->size(); };
    }
    void* createData() override { return new Bytes; }
    void deleteData(void* data) override { delete static_cast<Bytes*>(data); }
    bool getKey(void*, rtps::InstanceHandle_t*, bool) override { return false; }
};

// Too large for one datagram.
Bytes occupancy_grid(const std::string& frame, Cdr::Endianness order) {
    const uint32_t width = 400, height = 300;
    std::vector<int8_t> cells(width * height);
    for (size_t i = 0; i < cells.size(); ++i) cells[i] = i % 102 - 1;
    FastBuffer buffer;
    Cdr cdr(buffer, order, Cdr::DDS_CDR);
    cdr.serialize_encapsulation();
    cdr << int32_t{12} << uint32_t{34} << frame << int32_t{0} << uint32_t{0} << 0.05f << width << height;
    cdr << -1.5 << 2.25 << 0.0 << 0.0 << 0.0 << 0.0 << 1.0 << cells;
    return Bytes(cdr.getBufferPointer(), cdr.getBufferPointer() + cdr.getSerializedDataLength());
}

Bytes cancel_request(const std::string& robot) {
    FastBuffer buffer;
    Cdr cdr(buffer, Cdr::LITTLE_ENDIANNESS, Cdr::DDS_CDR);
    cdr.serialize_encapsulation();
    cdr << std::vector<std::string>{robot};
    Bytes bytes(cdr.getBufferPointer(), cdr.getBufferPointer() + cdr.getSerializedDataLength());
    bytes.resize((bytes.size() + 3) / 4 * 4);
    return bytes;
}

template <typename Field, typename... Rest>
void print(Cdr& cdr) {
    Field value;
    cdr >> value;
    std::cout << value << ' ';
    if constexpr (sizeof...(Rest) > 0) print<Rest...>(cdr);
}

uint32_t length(Cdr& cdr) {
    uint32_t count;
    cdr >> count;
    return count;
}

void print_timed_plan(Bytes& bytes) {
    FastBuffer buffer(bytes.data(), bytes.size());
    Cdr cdr(buffer, Cdr::DEFAULT_ENDIAN, Cdr::DDS_CDR);
    cdr.read_encapsulation();
    print<int32_t, uint32_t, std::string, std::string, uint64_t>(cdr);
    for (auto waypoints = length(cdr); waypoints > 0; --waypoints) {
        std::cout << "[ ";
        print<double, double, double, double, double, double, double, int32_t, uint32_t, int32_t, uint32_t>(cdr);
        for (auto after = length(cdr); after > 0; --after) print<std::string, uint32_t>(cdr);
        std::cout << "] ";
    }
    std::cout << length(cdr) << std::endl;
}

DomainParticipant* join_on_loopback(int domain) {
    auto udp = std::make_shared<eprosima::fastdds::rtps::UDPv4TransportDescriptor>();
    udp->interfaceWhiteList = {"127.0.0.1"};
    rtps::Locator_t loopback;
    rtps::IPLocator::setIPv4(loopback, "127.0.0.1");
    DomainParticipantQos qos;
    qos.transport().use_builtin_transports = false;
    qos.transport().user_transports = {udp};
    // Naming these turns multicast off.
    qos.wire_protocol().builtin.metatrafficUnicastLocatorList.push_back(loopback);
    qos.wire_protocol().builtin.initialPeersList.push_back(loopback);
    return DomainParticipantFactory::get_instance()->create_participant(domain, qos);
}

template <typename Qos>
Qos latched() {
    Qos qos;
    qos.reliability().kind = RELIABLE_RELIABILITY_QOS;
    qos.durability().kind = TRANSIENT_LOCAL_DURABILITY_QOS;
    qos.history().depth = 3;
    qos.endpoint().history_memory_policy = rtps::DYNAMIC_RESERVE_MEMORY_MODE;
    qos.data_sharing().off();
    return qos;
}

int main(int, char** arguments) {
    auto* participant = join_on_loopback(std::stoi(arguments[1]));
    auto topic = [&](const std::string& name, const char* type, const std::string& kind = "rt") {
        TypeSupport(new BytesType(type)).register_type(participant);
        return participant->create_topic(kind + arguments[2] + name, type, TOPIC_QOS_DEFAULT);
    };
    auto* maps = participant->create_publisher(PUBLISHER_QOS_DEFAULT)
        ->create_datawriter(topic("/map", "nav_msgs::msg::dds_::OccupancyGrid_"), latched<DataWriterQos>());
    auto* plans = participant->create_subscriber(SUBSCRIBER_QOS_DEFAULT)
        ->create_datareader(topic("/robot1/timed_plan", "macbs_ros::msg::dds_::TimedPlan_"), latched<DataReaderQos>());

    auto little = occupancy_grid("little", Cdr::LITTLE_ENDIANNESS), big = occupancy_grid("big", Cdr::BIG_ENDIANNESS);
    Bytes cut(little.begin(), little.begin() + 200);
    for (auto* sample : {&little, &cut, &big}) maps->write(sample);

    auto* requests = participant->create_publisher(PUBLISHER_QOS_DEFAULT)
        ->create_datawriter(topic("/cancelRequest", "macbs_ros::srv::dds_::CancelGoals_Request_", "rq"), latched<DataWriterQos>());
    auto request = cancel_request("robot_01");

    Bytes plan;
    SampleInfo info;
    if (!plans->wait_for_unread_message({60, 0}) || plans->take_next_sample(&plan, &info) != ReturnCode_t::RETCODE_OK) return 1;
    print_timed_plan(plan);
    while (std::cin.get() != EOF) requests->write(&request);
    std::quick_exit(0);
}
