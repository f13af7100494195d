// Runs a world of `macbs world` in Gazebo Classic's physics, as fast as its input comes: physics WORLD.sdf
//
// Fifty times a simulated second it prints a line, and reads one. Robots are in the world's order.
//   out: SECONDS, then X Y YAW for each robot, then ROBOT:OTHER for each body that has touched something since the last line
//   in:  LINEAR ANGULAR for each robot
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iomanip>
#include <iostream>
#include <set>

#include <gazebo/gazebo.hh>
#include <gazebo/physics/physics.hh>

namespace physics = gazebo::physics;

constexpr double kPeriod = 0.02;
constexpr double kMotorTorque = 5;

// Classic cannot load the DiffDrive and AckermannSteering systems of later Gazebos, so this does their work, by their
// settings.
struct Robot {
  physics::ModelPtr model;
  sdf::ElementPtr drive;

  void Drive(double linear, double angular) const {
    if (drive->HasElement("steering_limit")) {
      const double tightest = std::sin(Setting("steering_limit")) / Setting("wheel_base");
      const double curvature = linear == 0 ? 0 : std::clamp(angular / linear, -tightest, tightest);
      Steer("left_steering_joint", curvature, Setting("kingpin_width") / 2);
      Steer("right_steering_joint", curvature, -Setting("kingpin_width") / 2);
      angular = linear * curvature;
    }
    const double turn = angular * Setting("wheel_separation") / 2;
    Spin("left_joint", (linear - turn) / Setting("wheel_radius"));
    Spin("right_joint", (linear + turn) / Setting("wheel_radius"));
  }

  // Turns a wheel, which is `left` metres from the middle, towards the angle at which it rolls round the turn's centre.
  void Steer(const std::string &joint, double curvature, double left) const {
    const double wanted = std::atan2(Setting("wheel_base") * curvature, 1 - left * curvature);
    Spin(joint, Setting("steer_p_gain") * (wanted - Joint(joint)->Position()));
  }

  void Spin(const std::string &joint, double radiansPerSecond) const {
    Joint(joint)->SetParam("fmax", 0, kMotorTorque);
    Joint(joint)->SetParam("vel", 0, radiansPerSecond);
  }

  double Setting(const std::string &name) const { return drive->Get<double>(name); }

  physics::JointPtr Joint(const std::string &name) const { return model->GetJoint(drive->Get<std::string>(name)); }
};

// A robot with a footprint has a bar along each of its sides.
bool IsBody(const physics::Collision &part) { return part.GetName() == "body" || part.GetName().rfind("side", 0) == 0; }

void NoteContacts(physics::ContactManager &contacts, std::set<std::string> &touching) {
  for (unsigned index = 0; index < contacts.GetContactCount(); index++) {
    const auto &contact = *contacts.GetContact(index);
    // Wheels and casters are always on the floor.
    if (IsBody(*contact.collision1) || IsBody(*contact.collision2))
      touching.insert(contact.collision1->GetModel()->GetName() + ":" + contact.collision2->GetModel()->GetName());
  }
}

void Trade(std::ostream &out, double seconds, const std::vector<Robot> &robots, const std::set<std::string> &touching) {
  out << std::fixed << std::setprecision(5) << seconds;
  for (const auto &robot : robots) {
    const auto pose = robot.model->WorldPose();
    out << ' ' << pose.Pos().X() << ' ' << pose.Pos().Y() << ' ' << pose.Rot().Yaw();
  }
  for (const auto &pair : touching) out << ' ' << pair;
  out << std::endl;

  for (const auto &robot : robots) {
    double linear, angular;
    if (!(std::cin >> linear >> angular)) std::_Exit(0);
    robot.Drive(linear, angular);
  }
}

int main(int count, char **arguments) {
  // Gazebo's own messages go to standard error.
  std::ostream out(std::cout.rdbuf(std::cerr.rdbuf()));
  gazebo::common::Console::SetQuiet(false);
  const auto world = count == 2 && gazebo::setupServer() ? gazebo::loadWorld(arguments[1]) : nullptr;
  if (!world) {
    std::cerr << "usage: physics WORLD.sdf, with a world that Gazebo can load\n";
    return 2;
  }

  std::vector<Robot> robots;
  for (const auto &model : world->Models()) {
    if (!model->IsStatic()) robots.push_back({model, model->GetSDF()->GetElement("plugin")});
  }
  auto &contacts = *world->Physics()->GetContactManager();
  contacts.SetNeverDropContacts(true);
  world->Physics()->SetRealTimeUpdateRate(0);
  // Under the default, iterative solver a parked robot creeps 2 mm a second.
  world->Physics()->SetParam("solver_type", std::string("world"));
  // Four wheels on a rigid frame are more constraints than that solver can meet, unless they give a little.
  world->Physics()->SetParam("cfm", 1e-5);
  const auto steps = std::lround(kPeriod / world->Physics()->GetMaxStepSize());

  std::set<std::string> touching;
  const auto connection = gazebo::event::Events::ConnectWorldUpdateBegin([&](const auto &) {
    if (world->Iterations() % steps != 0) return;
    Trade(out, world->SimTime().Double(), robots, touching);
    touching.clear();
  });
  // Contacts are found before the physics is stepped, and forgotten soon after.
  const auto watch = gazebo::event::Events::ConnectBeforePhysicsUpdate([&](const auto &) { NoteContacts(contacts, touching); });
  gazebo::runWorld(world, 0);
}
